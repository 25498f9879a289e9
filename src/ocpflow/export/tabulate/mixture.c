
/* Mixtures. */

enum { OCPFLOW_INTEGRALS = {{ gas.table[0] | length }}, OCPFLOW_ROWS = {{ gas.table | length }}, OCPFLOW_ORDER = {{ gas.order }} };

/* (1 + g)^2 K_ls of the screened potential, at even steps in ln g. */
static const double ocpflow_integrals[OCPFLOW_ROWS][OCPFLOW_INTEGRALS] = {
{% for row in gas.table %}
    { {{- row | join(", ") -}} },
{% endfor %}
};

/* The weight of each collision integral in the Chapman-Enskog brackets T_pqk of vectors and tensors. */
static const struct ocpflow_term {
    int rank, p, q, k, integral;
    double weight;
} ocpflow_terms[] = {
{% for row in gas.terms | batch(4) %}
   {% for term in row %} { {{- term | join(", ") -}} },{% endfor %}

{% endfor %}
};

static void ocpflow_collision_integrals(double g, double *k)
{
    double place = fmin((log(g) - ({{ gas.first }})) / {{ gas.step }}, OCPFLOW_ROWS - 2);
    int row = (int)fmin(fmax(place, 1), OCPFLOW_ROWS - 3);
    double x = fmax(place - row, 0), below = fmin(place - 1, 0);
    for (int i = 0; i < OCPFLOW_INTEGRALS; i++) {
        double f0 = ocpflow_integrals[row - 1][i], f1 = ocpflow_integrals[row][i];
        double f2 = ocpflow_integrals[row + 1][i], f3 = ocpflow_integrals[row + 2][i];
        double cubic = f1 + x * (f2 - f1 + (x - 1) / 2 * (f2 - 2 * f1 + f0 + (x + 1) / 3 * (f3 - 3 * (f2 - f1) - f0)));
        k[i] = (cubic + below * (f1 - f0)) / ((1 + g) * (1 + g));
    }
}

/* Gaussian elimination of all the unknowns from `kept` on. */
static void ocpflow_eliminate(int size, double a[size][size], int kept)
{
    for (int pivot = size - 1; pivot >= kept; pivot--)
        for (int i = 0; i < pivot; i++) {
            double factor = a[i][pivot] / a[pivot][pivot];
            for (int j = 0; j < pivot; j++) a[i][j] -= factor * a[pivot][j];
        }
}

/* The inverse range of a collision, which the other ions screen outside a hole around the pair. */
static double ocpflow_screening(double kappa, double ions, double radius)
{
    return sqrt(kappa * kappa + ions / (1 + {{ fit.hole }} * ions * pow(radius, {{ fit.hole_power }})));
}

/* Kinetic theory. whole[] gets eta, a tagged first species' D, and lambda. */
static void ocpflow_gas(double gamma, double kappa, int n, const double *x, const double *z, const double *m,
                        double whole[3], double *diffusion, double *interdiffusion, double *thermal_diffusion)
{
    enum { TERMS = OCPFLOW_ORDER + 1 };
    /* Row 0 holds what drives the gas, and row 1 + p n + s the Sonine term p of species s. */
    double vectors[1 + TERMS * n][1 + TERMS * n], tensors[1 + OCPFLOW_ORDER * n][1 + OCPFLOW_ORDER * n];
    double roots[n], kt = 1 / (3 * gamma), ions = 0;
    memset(vectors, 0, sizeof vectors);
    memset(tensors, 0, sizeof tensors);
    for (int s = 0; s < n; s++) {
        roots[s] = sqrt(fmax(x[s], {{ gas.least_fraction }}));
        ions += 3 * gamma * x[s] * z[s] * z[s];
        tensors[0][1 + s] = tensors[1 + s][0] = roots[s];
        vectors[0][1 + n + s] = vectors[1 + n + s][0] = roots[s] / sqrt(m[s]);
    }
    for (int s = 0; s < n; s++) {
        double tagged[TERMS][TERMS] = { {0} };
        for (int t = 0; t < n; t++) {
            double coupling = gamma * z[s] * z[t], k[OCPFLOW_INTEGRALS], own[4 * TERMS] = {1}, other[4 * TERMS] = {1};
            double rate = 0.5984134206021490 * sqrt(kt * (1 / m[s] + 1 / m[t])) * coupling * coupling;
            ocpflow_collision_integrals(coupling * ocpflow_screening(kappa, ions, (cbrt(z[s]) + cbrt(z[t])) / 2), k);
            for (int i = 1; i < 4 * TERMS; i++) { /* powers of the roots of the two shares of the mass */
                own[i] = own[i - 1] * sqrt(m[s] / (m[s] + m[t]));
                other[i] = other[i - 1] * sqrt(m[t] / (m[s] + m[t]));
            }
            for (size_t i = 0; i < sizeof ocpflow_terms / sizeof *ocpflow_terms; i++) {
                struct ocpflow_term u = ocpflow_terms[i];
                double bracket = rate * u.weight * k[u.integral];
                double itself = roots[t] * roots[t] * own[2 * u.k] * other[2 * (u.p + u.q + u.rank - u.k)] * bracket;
                double partner = roots[s] * roots[t] * other[2 * u.p + u.rank] * own[2 * u.q + u.rank] * bracket;
                double *row = u.rank == 1 ? vectors[1 + u.p * n + s] : tensors[1 + u.p * n + s];
                row[1 + u.q * n + s] += itself;
                row[1 + u.q * n + t] += (u.rank + u.k) % 2 ? -partner : partner;
                if (u.rank == 1) tagged[u.p][u.q] += itself;
            }
        }
        ocpflow_eliminate(TERMS, tagged, 1);
        diffusion[s] = 1.5 * kt / (m[s] * tagged[0][0]);
    }
    ocpflow_eliminate(1 + OCPFLOW_ORDER * n, tensors, 1);
    ocpflow_eliminate(1 + TERMS * n, vectors, 1 + n);
    whole[0] = -3.75 * kt * tensors[0][0], whole[1] = diffusion[0], whole[2] = -9.375 * kt * vectors[0][0];
    for (int s = 0; s < n; s++) {
        thermal_diffusion[s] = -2.5 * vectors[0][1 + s] * sqrt(m[s]) / roots[s] * x[s];
        for (int t = 0; t < n; t++)
            interdiffusion[s * n + t] =
                s == t ? NAN : -1.5 * kt * roots[s] * roots[t] / sqrt(m[s] * m[t]) / vectors[1 + s][1 + t];
    }
}

/* Kinetic theory's eta, D and lambda of one component. */
static void ocpflow_pure_gas(double gamma, double kappa, double whole[3])
{
    double one = 1, unused[3];
    ocpflow_gas(gamma, kappa, 1, &one, &one, &one, whole, unused, unused + 1, unused + 2);
}

static double ocpflow_liquid_share(double onset, double gamma, double kappa)
{
    return 1 / (1 + pow(onset / ocpflow_reduced_coupling(gamma, kappa), {{ fit.sharpness }}));
}

{% include "remainder.c" %}

int ocpflow_mixture(double gamma, double kappa, int n, const double *fraction, const double *charge,
                    const double *mass, double *eta, double *thermal_conductivity, double *bulk_viscosity,
                    double *thermodynamic_factor, double *diffusion, double *interdiffusion, double *thermal_diffusion)
{
    double total = 0, mean_charge = 0, mean_mass = 0;
    if (!(gamma > 0 && kappa >= 0 && n > 0)) return 1;
    for (int s = 0; s < n; s++) {
        if (!(fraction[s] >= 0 && charge[s] * charge[0] > 0 && mass[s] > 0)) return 1;
        total += fraction[s], mean_charge += fraction[s] * charge[s], mean_mass += fraction[s] * mass[s];
    }
    if (!(total > 0)) return 1;

    double x[n], z[n], m[n], disparity = 0, mismatch = 0, mass_moment = 0, ions = 0, squared_mass = 0, coupling = 0;
    for (int s = 0; s < n; s++) {
        x[s] = fraction[s] / total, z[s] = charge[s] * total / mean_charge, m[s] = mass[s] * total / mean_mass;
        disparity += x[s] * z[s] * log(z[s]);
        for (int t = 0; t < s; t++) mismatch += x[s] * z[s] * x[t] * z[t] * (hypot(1, log(z[s] / z[t])) - 1);
        mass_moment += x[s] * pow(m[s], {{ fit.mass_power }});
        ions += 3 * gamma * x[s] * z[s] * z[s];
        squared_mass += x[s] * m[s] * m[s];
        coupling += x[s] * gamma * pow(z[s], 5.0 / 3);
    }

    /* The effective ion, and the units of its plasma. */
    disparity = {{ fit.disparity_limit }} * tanh(disparity / {{ fit.disparity_limit }});
    double loosening = exp(-({{ fit.mismatch }}) * mismatch - ({{ fit.screened_disparity }}) * disparity * kappa * kappa / (kappa * kappa + 9));
    double ion_charge = exp(disparity);
    double ion_mass = pow(mass_moment, 1 / ({{ fit.mass_power }}));
    double ion_gamma = gamma * loosening * pow(ion_charge, 5.0 / 3), ion_kappa = kappa * cbrt(ion_charge);
    double length_speed = pow(ion_charge, 7.0 / 6) * sqrt(loosening / ion_mass), viscosity_unit = length_speed * ion_mass / ion_charge;
    double of_eta = ocpflow_liquid_share({{ fit.eta_onset }}, ion_gamma, ion_kappa);
    double of_heat = ocpflow_liquid_share({{ fit.thermal_conductivity_onset }}, ion_gamma, ion_kappa);
    double of_flow = ocpflow_liquid_share({{ fit.diffusion_onset }}, ion_gamma, ion_kappa);

    double inertia[n], in_gas[n], mixed[3], pure[3];
    for (int s = 0; s < n; s++) inertia[s] = ion_mass * pow(m[s] / ion_mass, 1 - ({{ fit.shared_mass }}) * of_eta);
    ocpflow_gas(gamma, kappa, n, x, z, inertia, mixed, in_gas, interdiffusion, thermal_diffusion);
    ocpflow_pure_gas(ion_gamma, ion_kappa, pure);
    *eta = ocpflow_eta(ion_gamma, ion_kappa) *
           ((1 - of_eta) * mixed[0] / pure[0] + of_eta * viscosity_unit * exp({{ fit.eta_disparity }} * disparity));
    *thermal_conductivity = ocpflow_thermal_conductivity(ion_gamma, ion_kappa) *
        ((1 - of_heat) * mixed[2] / pure[2] + of_heat * length_speed / ion_charge * exp({{ fit.thermal_conductivity_disparity }} * disparity));
    *bulk_viscosity = viscosity_unit * ocpflow_bulk_viscosity(ion_gamma, ion_kappa);

    double flow = {{ fit.flow }} * of_flow * length_speed * ocpflow_diffusion(ion_gamma, ion_kappa) * exp({{ fit.diffusion_disparity }} * disparity);
    double of_all = ocpflow_screening(kappa, ions, 1);
    double outrun = {{ fit.outrun }} * (1 - of_flow) * (1 - pow(kappa / of_all, 2)) / log(exp(1) + 3 / (ions * of_all));
    double friction = 0, gas_friction = 0, volume = 0, squared_volume = 0;
    for (int s = 0; s < n; s++) {
        double own = gamma * loosening * exp({{ fit.cage_disparity }} * disparity) * pow(z[s], {{ fit.cage_power }});
        double share = 1 - {{ fit.flow }} * ocpflow_liquid_share({{ fit.diffusion_onset }}, own, kappa);
        ocpflow_pure_gas(own, kappa, pure);
        diffusion[s] = flow + pow(m[s] / ion_mass, outrun) * share * in_gas[s] * ocpflow_diffusion(own, kappa) / pure[1];
        friction += x[s] / diffusion[s], gas_friction += x[s] / in_gas[s];
        double size = pow(z[s], 1 / (1 + of_flow * ({{ fit.volume }} + {{ fit.volume_screening }} * kappa)));
        volume += x[s] * size, squared_volume += x[s] * size * size;
        if (coupling >= {{ shape.GAS_BELOW }}) thermal_diffusion[s] = NAN;
    }
    double recoil = {{ fit.recoil }} * of_flow * (1 - 1 / squared_mass);
    for (int s = 0; s < n; s++)
        for (int t = 0; t < n; t++) {
            double over_darken = of_eta + (1 - of_eta) * in_gas[s] * in_gas[t] * gas_friction / interdiffusion[s * n + t];
            over_darken *= exp(recoil * tanh((m[s] - 1) * (m[t] - 1) / squared_mass));
            interdiffusion[s * n + t] = diffusion[s] * diffusion[t] * friction / over_darken;
        }
    *thermodynamic_factor = n != 2 ? NAN : 1 + 3 * gamma / (3 * gamma + kappa * kappa) * (squared_volume / (volume * volume) - 1);
    ocpflow_correct(coupling, ions, kappa, n, x, z, m, eta, bulk_viscosity, thermodynamic_factor, diffusion, interdiffusion);
    return 0;
}
