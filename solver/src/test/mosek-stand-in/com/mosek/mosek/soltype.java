package com.mosek.mosek;

public enum soltype {
  itr
}
