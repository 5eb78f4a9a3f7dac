/**
 * Upper bounds on a whole problem, in every variant and without a search.
 *
 * <p>The hyper-scaled NLP bound (hNLP) relaxes max ldet C₁[K,K] − ldet C₂[K,K] over the sets K of
 * size k. It needs a ψ with ψC₁ ⪯ C₂, and is lowest for the largest. There are two forms:
 *
 * <ul>
 *   <li>In the complementary form, K is the n − s sensors that are dropped, C₁ = A⁻¹ and C₂ = B⁻¹.
 *       f is the value plus ldet A − ldet B. The largest ψ is λ_min(B⁻¹A), which is 1 when there
 *       are fewer targets than candidates.
 *   <li>In the original form, K is the s sensors that are kept, C₁ = A and C₂ = B. The largest ψ is
 *       1 − ρ², for the largest canonical correlation ρ of the candidates and the targets.
 * </ul>
 *
 * <p>The g-scaling chooses a positive diagonal Φ, and Ĉ₁ = ψΦC₁Φ and Ĉ₂ = ΦC₂Φ. The strategy
 * chooses D = Diag(d) ⪰ Ĉ₂ and γ > 0. For x in [0,1]ⁿ:
 *
 * <pre>
 * pᵢ = (1 + √(1 + 4 max(0, log γdᵢ)))² / 4
 * vᵢ = xᵢ^pᵢ (γdᵢ)^(1 − xᵢ)
 * F(x) = ldet(I + VE₁) − ldet(I + VE₂) − k log ψ,   V = Diag(v),   E = D^-½ Ĉ D^-½ − I
 * </pre>
 *
 * F is concave, and equals the objective wherever x is a subset. So at any x with gradient g, F(x)
 * − g·x plus the k largest gᵢ is an upper bound. That dual value is what is reported, never F(x).
 *
 * <p>The identity strategy has D = λ_max(Ĉ₂) I and γ = 1/λ_max(Ĉ₂), which makes v = x. The SDP's
 * scaling gives the least λ_max(Ĉ₂) for a given det Φ, and after it the trace and identity
 * strategies agree. On the benchmarks, g-scaling narrows every gap and BFGS narrows it further,
 * while ψ helps only with at least as many targets as candidates.
 */
@NullMarked
package io.sensorselect.solver.internal.rootbound;

import org.jspecify.annotations.NullMarked;
