package com.mosek.mosek;

public enum boundkey {
  fx,
  fr
}
