/**
 * Maximum-entropy remote sampling as a library. The module has the name that Java derives from the
 * jar's, so a program may require it whether or not it reads this descriptor.
 */
@SuppressWarnings("requires-automatic") // EJML has no module descriptor.
module sensor.select.solver {
  requires ejml.core;
  requires ejml.ddense;
  requires ojalgo;
  requires static transitive org.jspecify;

  exports io.sensorselect.solver;
}
