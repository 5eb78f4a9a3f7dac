package com.mosek.mosek;

/** The signatures of MOSEK's Optimizer API that the adapter calls, to compile it against. None has a body. */
public class Task implements AutoCloseable {

  public native void appendbarvars(int[] dim);

  public native void appendcons(int num);

  public native void appendvars(int num);

  public native void appendafes(long num);

  public native void putvarbound(int j, boundkey bkx, double blx, double bux);

  public native void putconbound(int i, boundkey bkc, double blc, double buc);

  public native void putafefentry(long afeidx, int varidx, double value);

  public native void putaij(int i, int j, double aij);

  public native void putcj(int j, double cj);

  public native long appendprimalgeomeanconedomain(long n);

  public native void appendacc(long domidx, long[] afeidxlist, double[] b);

  public native long appendsparsesymmat(int dim, int[] subi, int[] subj, double[] valij);

  public native void putbarcj(int j, long[] sub, double[] weights);

  public native void putbaraij(int i, int j, long[] sub, double[] weights);

  public native void putobjsense(objsense sense);

  public native rescode optimize();

  public native solsta getsolsta(soltype whichsol);

  public native double[] gety(soltype whichsol);

  public native void close();
}
