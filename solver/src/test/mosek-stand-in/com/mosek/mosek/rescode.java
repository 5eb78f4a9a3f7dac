package com.mosek.mosek;

public enum rescode {
  ok
}
