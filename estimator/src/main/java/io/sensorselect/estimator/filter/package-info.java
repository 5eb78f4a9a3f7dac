/**
 * Estimates sensors from the present frame and from their last reports, with calibrated bands.
 *
 * <p>Let i be the sleeping sensor and o the awake ones. z is a reading's departure from its mean in
 * standard deviations, C holds the correlations, and λ is the model's ridge.
 *
 * <pre>
 * B = C_io (C_oo + λI)⁻¹
 * estimate = B z_o  +  a r  +  s r̄  −  γ B (z_o − z_o a step ago)
 * </pre>
 *
 * r is the error that this regression would have made at the sensor's last report, and r̄ the
 * running mean of such errors. {@link Persistence} learns a and s. The last term takes back part of
 * the awake sensors' last change, since some of that is their own noise, and {@link Dynamics}
 * learns γ. All sensors share these weights, since a set for each lowers the error on real networks
 * by only about 0.5%.
 *
 * <p>On simulated data in which every part of the signal fades at the same rate, KalmanTest finds
 * the error within 5% of an exact filter that is told the true dynamics. Where the rates differ
 * much, it is within 10%.
 */
@NullMarked
package io.sensorselect.estimator.filter;

import org.jspecify.annotations.NullMarked;
