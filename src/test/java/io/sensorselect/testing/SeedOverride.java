package io.sensorselect.testing;

import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/**
 * Every property has a fixed seed, so that a build repeats. {@code -Dseed=N} gives them all
 * another, and {@code -Dtries=N} another number of cases. Each module's tests include this class.
 */
public final class SeedOverride implements AroundPropertyHook {
  @Override
  public PropertyExecutionResult aroundProperty(
      PropertyLifecycleContext context, PropertyExecutor property) {
    Long seed = Long.getLong("seed");
    Integer tries = Integer.getInteger("tries");
    if (seed != null) {
      context.attributes().setSeed(seed.toString());
    }
    if (tries != null) {
      context.attributes().setTries(tries);
    }
    return property.execute();
  }

  @Override
  public PropagationMode propagateTo() {
    return PropagationMode.ALL_DESCENDANTS;
  }
}
