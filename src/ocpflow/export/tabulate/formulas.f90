{% set preamble %}{% include "preamble.txt" %}{% endset %}
{% macro reals(values) %}{% for value in values %}{{ value | float }}_dp{{ ", " if not loop.last }}{% endfor %}{% endmacro %}
{% for line in preamble.splitlines() %}
{{ ("! " ~ line).rstrip() }}
{% endfor %}
module ocpflow_transport
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  implicit none
  private
  public :: ocpflow_mixture
  public :: ocpflow_melting_gamma{% for name in formulas %}, ocpflow_{{ name }}{% endfor %}


  integer, parameter :: dp = kind(1.0d0), s_terms = {{ shape.DEGREES[0] + 1 }}, w_terms = {{ shape.DEGREES[1] + 1 }}

  type :: formula
    real(dp) :: weight, order, k({{ shape.GAS_TERMS }}), m(2) ! the gas term
    real(dp) :: a, p, q, r, h, b, c, d, e  ! the liquid term and the exponent
    real(dp) :: z, o, y, x  ! the sound term
    real(dp) :: largest_t
    real(dp) :: series(w_terms, s_terms)
  end type formula
{% for name, formula in formulas.items() if formula %}

  type(formula), parameter :: {{ name }} = formula( &
    {{ reals([formula.gas.weight, formula.gas.order]) }}, [{{ reals(formula.gas.k[:7]) }}, &
    {{ reals(formula.gas.k[7:]) }}], [{{ reals(formula.gas.m) }}], &
{% for keys in ("apqrh", "bcde", "zoyx") %}
    {{ reals([formula.liquid[keys[0]]]) }}{% for key in keys[1:] %}, {{ reals([formula.liquid[key]]) }}{% endfor %}, &
{% endfor %}
    {{ reals([formula.largest_t]) }}, reshape([ &
{% for row in formula.series | batch(4) %}
    {{ reals(row) }}{{ "," if not loop.last }} &
{% endfor %}
    ], [w_terms, s_terms]))
{% endfor %}

  ! What the model of mixtures misses, interpolated between the runs. Column 0 holds the length of each coordinate,
  ! and each other column a run's coordinates and its weight. A constant of this size would need too long a statement.
{% for name, table in remainders.items() %}
  real(dp) :: runs_{{ name }}({{ table[0] | length }}, 0:{{ table | length - 1 }})
{% for row in table %}
  data runs_{{ name }}(:, {{ loop.index0 }}) / {{ reals(row[:6]) }}, &
    {{ reals(row[6:]) }} /
{% endfor %}
{% endfor %}

contains

  ! log(1 + x) for x >= 0, accurate at small x.
  elemental real(dp) function log1p(x)
    real(dp), intent(in) :: x
    if (x < 1e-4_dp) then
      log1p = x * (1 - x * (0.5_dp - x / 3))
    else
      log1p = log(1 + x)
    end if
  end function log1p

  ! The sum of coefficients(i) T_(i-1)(x), by Clenshaw's recurrence.
  pure real(dp) function chebyshev(coefficients, x)
    real(dp), intent(in) :: coefficients(:), x
    real(dp) :: here, next, after
    integer :: i
    next = 0
    after = 0
    do i = size(coefficients), 2, -1
      here = coefficients(i) + 2 * x * next - after
      after = next
      next = here
    end do
    chebyshev = coefficients(1) + x * next - after
  end function chebyshev

  pure real(dp) function softening(kappa)
    real(dp), intent(in) :: kappa
    real(dp) :: x
    x = 1.6119919540164696_dp * kappa
    softening = max(x - log1p(x + x**2 / 2), 0.0_dp)
  end function softening

  ! Near 1 on the melting line.
  pure real(dp) function reduced_coupling(gamma, kappa)
    real(dp), intent(in) :: gamma, kappa
    reduced_coupling = min(gamma * exp(-softening(kappa)) / {{ reals([shape.COULOMB_MELTING]) }}, {{ reals([shape.LARGEST_T]) }})
  end function reduced_coupling

  pure real(dp) function evaluate(f, gamma, kappa)
    type(formula), intent(in) :: f
    real(dp), intent(in) :: gamma, kappa
    real(dp) :: t, s, w, ions, moving, g, collisions, gas, liquid, waves, sound, series, share, in_s(s_terms)
    integer :: i
    evaluate = ieee_value(gamma, ieee_quiet_nan)
    if (.not. (gamma > 0 .and. kappa >= 0)) return
    t = reduced_coupling(gamma, kappa)
    s = min(log1p(3 * gamma) / (6.6_dp + softening(kappa)), 1.0_dp)
    w = kappa**2 / (kappa**2 + 9)
    if (t > f%largest_t) return

    ions = 3 * gamma / (1 + 3 * gamma)
    moving = ions / (kappa**2 + ions) / (1 + 3 * gamma)
    g = gamma * sqrt(kappa**2 + ions) * exp(-moving * (f%m(1) + f%m(2) * moving**2))
    collisions = f%order * log1p(exp(chebyshev(f%k, tanh(log(g) / 6))) * (1 + log1p(g)**2) / g / (1 + g))
    gas = f%weight / (gamma**2 * collisions)
    liquid = f%a * t**f%p * (gamma / (1 + gamma))**f%q * exp(f%r * w + f%h * kappa / (1 + kappa**2)**2)
    waves = kappa**3 / (kappa**4 + {{ reals([shape.SOUND_FADES]) }}**4) / (1 + kappa**2)**f%y
    sound = f%z * t**f%o * waves * sqrt(gamma) / (1 + f%x * gas / sqrt(gamma))

    do i = 1, s_terms
      in_s(i) = chebyshev(f%series(:, i), 2 * w - 1)
    end do
    series = sqrt(s) * chebyshev(in_s, 2 * s - 1)
    evaluate = (gas + liquid + sound) * exp((f%b + f%c * w + f%d * t) * t + f%e * sqrt(t) + series)
    if (f%weight > 0) then
      share = 1 - exp(-min(20 * gamma / (1 + kappa**2), 10.0_dp)**2)
      evaluate = gas * (evaluate / gas)**share
    end if
    evaluate = evaluate / sqrt(gamma)
  end function evaluate

  elemental real(dp) function ocpflow_melting_gamma(kappa)
    real(dp), intent(in) :: kappa
    ocpflow_melting_gamma = ieee_value(kappa, ieee_quiet_nan)
    if (kappa >= 0) ocpflow_melting_gamma = 171.8_dp + 82.8_dp * (exp(0.565_dp * min(kappa, 100.0_dp)**1.38_dp) - 1)
  end function ocpflow_melting_gamma
{% for name, formula in formulas.items() %}

  elemental real(dp) function ocpflow_{{ name }}(gamma, kappa)
    real(dp), intent(in) :: gamma, kappa
{% if formula %}
    ocpflow_{{ name }} = evaluate({{ name }}, gamma, kappa)
{% else %}
    ocpflow_{{ name }} = ieee_value(gamma + kappa, ieee_quiet_nan)
{% endif %}
  end function ocpflow_{{ name }}
{% endfor %}
{% include "mixture.f90" %}
{% include "remainder.f90" %}

end module ocpflow_transport
