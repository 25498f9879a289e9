
  pure real(dp) function interpolate(table, place)
    real(dp), intent(in) :: table(:, 0:), place(:)
    real(dp) :: r
    integer :: i, n
    n = size(place)
    interpolate = 0
    do i = 1, ubound(table, 2)
      r = sqrt(5 * sum(((place - table(:n, i)) / table(:n, 0))**2))
      interpolate = interpolate + table(n + 1, i) * (1 + r + r**2 / 3) * exp(-r)
    end do
  end function interpolate

  ! Multiplies the values by what the model misses.
  pure subroutine correct(gamma, kappa, x, z, m, eta, bulk_viscosity, thermodynamic_factor, diffusion, interdiffusion)
    real(dp), intent(in) :: gamma, kappa, x(:), z(:), m(:)
    real(dp), intent(inout) :: eta, bulk_viscosity, thermodynamic_factor, diffusion(:), interdiffusion(:, :)
    real(dp), parameter :: half_spread = {{ half_spread }}_dp
    real(dp) :: whole(6), pair(4), dense, share, friction, own(size(x)), factors(size(x))
    integer :: s, t
    whole = [log(reduced_coupling(gamma * sum(x * z**(5 / 3.0_dp)), kappa)), kappa, &
             sum(x * log(z)), sum(x * z * log(z)), sum(x * log(m)), sum(x * m * log(m))]
    dense = 1 - exp(-min(20 * gamma * sum(x * z**2) / (1 + kappa**2), 10.0_dp)**2)
    own = [(sum(x * (log(z / z(s))**2 + log(m / m(s))**2 / 4)), s = 1, size(x))]
    share = dense * sqrt(sum(x * own) / (sum(x * own) + half_spread))
    eta = eta * exp(share * interpolate(runs_eta, whole))
    bulk_viscosity = bulk_viscosity * exp(share * interpolate(runs_bulk_viscosity, whole))
    thermodynamic_factor = thermodynamic_factor * exp(share * interpolate(runs_thermodynamic_factor, whole))

    factors = [(interpolate(runs_species_diffusion, [whole, log(z(s)), log(m(s))]), s = 1, size(x))]
    factors = exp(dense * sqrt(own / (own + half_spread)) * factors)
    friction = sum(x / (diffusion * factors)) / sum(x / diffusion)
    diffusion = diffusion * factors
    do s = 1, size(x)
      do t = 1, s - 1
        pair = [log(z(s) * z(t)), log(m(s) * m(t)), hypot(1.0_dp, log([z(s) / z(t), m(s) / m(t)]))]
        interdiffusion(t, s) = interdiffusion(t, s) * factors(s) * factors(t) * friction &
          * exp(share * interpolate(runs_interdiffusion, [whole, pair]))
        interdiffusion(s, t) = interdiffusion(t, s)
      end do
    end do
  end subroutine correct
