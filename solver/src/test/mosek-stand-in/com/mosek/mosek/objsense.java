package com.mosek.mosek;

public enum objsense {
  maximize
}
