package com.mosek.mosek;

public enum solsta {
  optimal
}
