/**
 * The mathematics of Σ: its moments, EM, and regressions under it.
 *
 * <p>A covariance that is computed pair by pair, from the frames that have both sensors, is often
 * not a valid one. So Σ is learnt by exponentially weighted online EM. Let α be the shrinkage and R
 * = (1 − α)Σ + α Diag(Σ). For a frame y with present sensors o and missing ones u:
 *
 * <pre>
 * z_o = y_o − μ_o      z_u = R_uo R_oo⁻¹ z_o      V = R_uu − R_uo R_oo⁻¹ R_ou
 * W ← 2^(−Δt / half-life) W + 1      g = 1 / W
 * μ ← μ + g z      Σ ← (1 − g)(Σ + g zz′)      Σ_uu ← Σ_uu + g V
 * </pre>
 *
 * With no gaps this is the weighted batch covariance. Snapshots carry R.
 */
@NullMarked
package io.sensorselect.estimator.model;

import org.jspecify.annotations.NullMarked;
