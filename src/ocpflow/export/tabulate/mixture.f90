{% macro constant(value) %}({{ value | float }}_dp){% endmacro %}

  ! K_ls of the screened potential. The table holds (1 + g)^2 K_ls at even steps in ln g.
  pure function collision_integrals(g) result(k)
    real(dp), intent(in) :: g
    integer, parameter :: integrals = {{ gas.table[0] | length }}, rows = {{ gas.table | length }}
    real(dp), parameter :: f(integrals, 0:rows - 1) = reshape([ &
{% for row in gas.table | sum(start=[]) | batch(6) %}
      {{ row | join("_dp, ") }}_dp{{ "," if not loop.last }} &
{% endfor %}
      ], [integrals, rows])
    real(dp) :: k(0:integrals - 1), place, x
    integer :: i
    place = min((log(g) - {{ constant(gas.first) }}) / {{ constant(gas.step) }}, rows - 2.0_dp)
    i = int(min(max(place, 1.0_dp), rows - 3.0_dp))
    x = max(place - i, 0.0_dp)
    k = f(:, i + 1) - 2 * f(:, i) + f(:, i - 1) + (x + 1) / 3 * (f(:, i + 2) - 3 * (f(:, i + 1) - f(:, i)) - f(:, i - 1))
    k = f(:, i) + x * (f(:, i + 1) - f(:, i) + (x - 1) / 2 * k) + min(place - 1, 0.0_dp) * (f(:, i) - f(:, i - 1))
    k = k / (1 + g)**2
  end function collision_integrals

  ! Gaussian elimination of all the unknowns after the first `kept`.
  pure subroutine eliminate(a, kept)
    real(dp), intent(inout) :: a(:, :)
    integer, intent(in) :: kept
    integer :: pivot, j
    do pivot = size(a, 1), kept + 1, -1
      do j = 1, pivot - 1
        a(:pivot - 1, j) = a(:pivot - 1, j) - a(:pivot - 1, pivot) * (a(pivot, j) / a(pivot, pivot))
      end do
    end do
  end subroutine eliminate

  ! Kinetic theory. `whole` gets eta, a tagged first species' D, and lambda.
  pure subroutine dilute_gas(gamma, kappa, x, z, m, whole, tagged_diffusion, interdiffusion, thermal_diffusion)
    real(dp), intent(in) :: gamma, kappa, x(:), z(:), m(:)
    real(dp), intent(out) :: whole(3), tagged_diffusion(:), interdiffusion(:, :), thermal_diffusion(:)
    ! The weight of each collision integral in the Chapman-Enskog brackets T_pqk: rank, p, q, k and the integral.
    integer, parameter :: order = {{ gas.order }}, terms = {{ gas.terms | length }}
    integer, parameter :: places(5, terms) = reshape([ &
{% for row in gas.terms | batch(8) %}
     {% for term in row %} {{ term[:5] | join(",") }}{{ "," if not loop.last }}{% endfor %}{{ "," if not loop.last }} &
{% endfor %}
      ], [5, terms])
    real(dp), parameter :: weights(terms) = [ &
{% for row in gas.terms | batch(5) %}
      {{ row | map("last") | join("_dp, ") }}_dp{{ "," if not loop.last }} &
{% endfor %}
      ]
    ! Row 0 holds what drives the gas, and row p n + s the Sonine term p of species s.
    real(dp) :: a(0:(order + 1) * size(x), 0:(order + 1) * size(x), 2), tagged(0:order, 0:order), roots(size(x))
    real(dp) :: integrals(0:{{ gas.table[0] | length - 1 }}), own(0:4 * order + 3), other(0:4 * order + 3)
    real(dp) :: kt, ions, coupling, hole, bracket, itself
    integer :: n, s, t, i
    n = size(x)
    kt = 1 / (3 * gamma)
    ions = 3 * gamma * sum(x * z**2)
    roots = sqrt(max(x, {{ constant(gas.least_fraction) }}))
    a = 0
    a(0, n + 1:2 * n, 1) = roots / sqrt(m)
    a(0, 1:n, 2) = roots
    a(:, 0, :) = a(0, :, :)
    do s = 1, n
      tagged = 0
      do t = 1, n
        coupling = gamma * z(s) * z(t)
        hole = {{ constant(fit.hole) }} * ((z(s)**(1 / 3.0_dp) + z(t)**(1 / 3.0_dp)) / 2)**{{ constant(fit.hole_power) }}
        integrals = collision_integrals(coupling * sqrt(kappa**2 + ions / (1 + hole * ions)))
        integrals = integrals * 0.5984134206021490_dp * sqrt(kt * (1 / m(s) + 1 / m(t))) * coupling**2
        own = [(sqrt(m(s) / (m(s) + m(t)))**i, i = 0, 4 * order + 3)]
        other = [(sqrt(m(t) / (m(s) + m(t)))**i, i = 0, 4 * order + 3)]
        do i = 1, terms
          associate (l => places(1, i), p => places(2, i), q => places(3, i), k => places(4, i))
            bracket = weights(i) * integrals(places(5, i))
            itself = roots(t)**2 * own(2 * k) * other(2 * (p + q + l - k)) * bracket
            a(p * n + s, q * n + s, l) = a(p * n + s, q * n + s, l) + itself
            a(p * n + s, q * n + t, l) = a(p * n + s, q * n + t, l) &
              + (-1)**(l + k) * roots(s) * roots(t) * other(2 * p + l) * own(2 * q + l) * bracket
            if (l == 1) tagged(p, q) = tagged(p, q) + itself
          end associate
        end do
      end do
      call eliminate(tagged, 1)
      tagged_diffusion(s) = 1.5_dp * kt / (m(s) * tagged(0, 0))
    end do
    call eliminate(a(:, :, 1), n + 1)
    call eliminate(a(:order * n, :order * n, 2), 1)
    whole = [-3.75_dp * kt * a(0, 0, 2), tagged_diffusion(1), -9.375_dp * kt * a(0, 0, 1)]
    thermal_diffusion = -2.5_dp * a(0, 1:n, 1) * sqrt(m) / roots * x
    interdiffusion = ieee_value(kt, ieee_quiet_nan)
    do concurrent (s = 1:n, t = 1:n, s /= t)
      interdiffusion(s, t) = -1.5_dp * kt * roots(s) * roots(t) / sqrt(m(s) * m(t)) / a(s, t, 1)
    end do
  end subroutine dilute_gas

  ! Kinetic theory's eta, D and lambda of one component.
  pure function pure_gas(gamma, kappa) result(whole)
    real(dp), intent(in) :: gamma, kappa
    real(dp) :: whole(3), tagged(1), pair(1, 1), thermal(1)
    call dilute_gas(gamma, kappa, [1.0_dp], [1.0_dp], [1.0_dp], whole, tagged, pair, thermal)
  end function pure_gas

  pure real(dp) function liquid_share(onset, gamma, kappa)
    real(dp), intent(in) :: onset, gamma, kappa
    liquid_share = 1 / (1 + (onset / reduced_coupling(gamma, kappa))**{{ constant(fit.sharpness) }})
  end function liquid_share

  pure subroutine ocpflow_mixture(gamma, kappa, fraction, charge, mass, eta, thermal_conductivity, bulk_viscosity, &
                                  thermodynamic_factor, diffusion, interdiffusion, thermal_diffusion, status)
    real(dp), intent(in) :: gamma, kappa, fraction(:), charge(:), mass(:)
    real(dp), intent(out) :: eta, thermal_conductivity, bulk_viscosity, thermodynamic_factor
    real(dp), intent(out) :: diffusion(:), interdiffusion(:, :), thermal_diffusion(:)
    integer, intent(out) :: status
    real(dp), dimension(size(fraction)) :: x, z, m, in_gas, over_darken, volumes
    real(dp) :: disparity, mismatch, loosening, ion_charge, ion_mass, ion_gamma, ion_kappa, length_speed, viscosity_unit
    real(dp) :: of_eta, of_heat, of_flow, mixed(3), alone(3), flow, own, ions, of_all, outrun, recoil
    integer :: s
    status = 1
    if (.not. (gamma > 0 .and. kappa >= 0 .and. sum(fraction) > 0)) return
    if (.not. all(fraction >= 0 .and. charge * charge(1) > 0 .and. mass > 0)) return
    status = 0
    x = fraction / sum(fraction)
    z = charge / sum(x * charge)
    m = mass / sum(x * mass)

    ! The effective ion, and the units of its plasma.
    disparity = {{ constant(fit.disparity_limit) }} * tanh(sum(x * z * log(z)) / {{ constant(fit.disparity_limit) }})
    mismatch = sum([(x(s) * z(s) * sum(x * z * (hypot(1.0_dp, log(z / z(s))) - 1)), s = 1, size(x))]) / 2
    loosening = exp(-{{ constant(fit.mismatch) }} * mismatch - {{ constant(fit.screened_disparity) }} * disparity * kappa**2 / (kappa**2 + 9))
    ion_charge = exp(disparity)
    ion_mass = sum(x * m**{{ constant(fit.mass_power) }})**(1 / {{ constant(fit.mass_power) }})
    ion_gamma = gamma * loosening * ion_charge**(5 / 3.0_dp)
    ion_kappa = kappa * ion_charge**(1 / 3.0_dp)
    length_speed = ion_charge**(7 / 6.0_dp) * sqrt(loosening / ion_mass)
    viscosity_unit = length_speed * ion_mass / ion_charge
    of_eta = liquid_share({{ constant(fit.eta_onset) }}, ion_gamma, ion_kappa)
    of_heat = liquid_share({{ constant(fit.thermal_conductivity_onset) }}, ion_gamma, ion_kappa)
    of_flow = liquid_share({{ constant(fit.diffusion_onset) }}, ion_gamma, ion_kappa)

    call dilute_gas(gamma, kappa, x, z, ion_mass * (m / ion_mass)**(1 - {{ constant(fit.shared_mass) }} * of_eta), &
                    mixed, in_gas, interdiffusion, thermal_diffusion)
    alone = pure_gas(ion_gamma, ion_kappa)
    eta = ocpflow_eta(ion_gamma, ion_kappa) * ((1 - of_eta) * mixed(1) / alone(1) &
      + of_eta * viscosity_unit * exp({{ constant(fit.eta_disparity) }} * disparity))
    thermal_conductivity = ocpflow_thermal_conductivity(ion_gamma, ion_kappa) * ((1 - of_heat) * mixed(3) / alone(3) &
      + of_heat * length_speed / ion_charge * exp({{ constant(fit.thermal_conductivity_disparity) }} * disparity))
    bulk_viscosity = viscosity_unit * ocpflow_bulk_viscosity(ion_gamma, ion_kappa)

    flow = {{ constant(fit.flow) }} * of_flow * length_speed * ocpflow_diffusion(ion_gamma, ion_kappa) &
      * exp({{ constant(fit.diffusion_disparity) }} * disparity)
    ions = 3 * gamma * sum(x * z**2)
    of_all = sqrt(kappa**2 + ions / (1 + {{ constant(fit.hole) }} * ions))
    outrun = {{ constant(fit.outrun) }} * (1 - of_flow) * (1 - (kappa / of_all)**2) / log(exp(1.0_dp) + 3 / (ions * of_all))
    do s = 1, size(x)
      own = gamma * loosening * exp({{ constant(fit.cage_disparity) }} * disparity) * z(s)**{{ constant(fit.cage_power) }}
      alone = pure_gas(own, kappa)
      diffusion(s) = flow + (m(s) / ion_mass)**outrun * in_gas(s) &
        * ocpflow_diffusion(own, kappa) * (1 - {{ constant(fit.flow) }} * liquid_share({{ constant(fit.diffusion_onset) }}, own, kappa)) / alone(2)
    end do
    recoil = {{ constant(fit.recoil) }} * of_flow * (1 - 1 / sum(x * m**2))
    do s = 1, size(x)
      over_darken = of_eta + (1 - of_eta) * in_gas * in_gas(s) * sum(x / in_gas) / interdiffusion(:, s)
      over_darken = over_darken * exp(recoil * tanh((m - 1) * (m(s) - 1) / sum(x * m**2)))
      interdiffusion(:, s) = diffusion * diffusion(s) * sum(x / diffusion) / over_darken
    end do
    if (gamma * sum(x * z**(5 / 3.0_dp)) >= {{ constant(shape.GAS_BELOW) }}) thermal_diffusion = ieee_value(gamma, ieee_quiet_nan)
    volumes = z**(1 / (1 + of_flow * ({{ constant(fit.volume) }} + {{ constant(fit.volume_screening) }} * kappa)))
    thermodynamic_factor = 1 + 3 * gamma / (3 * gamma + kappa**2) * (sum(x * volumes**2) / sum(x * volumes)**2 - 1)
    if (size(x) /= 2) thermodynamic_factor = ieee_value(gamma, ieee_quiet_nan)
    call correct(gamma, kappa, x, z, m, eta, bulk_viscosity, thermodynamic_factor, diffusion, interdiffusion)
  end subroutine ocpflow_mixture
