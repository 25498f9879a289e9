/* What the model misses, interpolated between the runs. A table's first row holds the length of each coordinate,
   and each other row a run's coordinates and its weight. */
{% for name, table in remainders.items() %}
static const double ocpflow_runs_{{ name }}[{{ table | length }}][{{ table[0] | length }}] = {
{% for row in table %}
    { {{- row | join(", ") -}} },
{% endfor %}
};
{% endfor %}

static double ocpflow_interpolate(int rows, int columns, const double table[rows][columns], const double *place)
{
    double sum = 0;
    for (int i = 1; i < rows; i++) {
        double squared = 0;
        for (int j = 0; j < columns - 1; j++) {
            double step = (place[j] - table[i][j]) / table[0][j];
            squared += 5 * step * step;
        }
        double r = sqrt(squared);
        sum += table[i][columns - 1] * (1 + r + squared / 3) * exp(-r);
    }
    return sum;
}

{% macro factor(name, spread) -%}
exp(dense * sqrt({{ spread }} / ({{ spread }} + {{ half_spread }})) * ocpflow_interpolate({{ remainders[name] | length }}, {{ remainders[name][0] | length }}, ocpflow_runs_{{ name }}, place))
{%- endmacro %}
/* `coupling` is Gamma <z^(5/3)>, and `ions` is 3 Gamma <z^2>. */
static void ocpflow_correct(double coupling, double ions, double kappa, int n, const double *x, const double *z,
                            const double *m, double *eta, double *bulk_viscosity, double *thermodynamic_factor,
                            double *diffusion, double *interdiffusion)
{
    double place[10] = {log(ocpflow_reduced_coupling(coupling, kappa)), kappa};
    double dense = -expm1(-pow(20 * ions / 3 / (1 + kappa * kappa), 2)), spread = 0, own[n], factors[n];
    for (int s = 0; s < n; s++) {
        place[2] += x[s] * log(z[s]), place[3] += x[s] * z[s] * log(z[s]);
        place[4] += x[s] * log(m[s]), place[5] += x[s] * m[s] * log(m[s]);
        own[s] = 0;
        for (int t = 0; t < n; t++) own[s] += x[t] * (pow(log(z[s] / z[t]), 2) + pow(log(m[s] / m[t]) / 2, 2));
        spread += x[s] * own[s];
    }
    *eta *= {{ factor("eta", "spread") }};
    *bulk_viscosity *= {{ factor("bulk_viscosity", "spread") }};
    *thermodynamic_factor *= {{ factor("thermodynamic_factor", "spread") }};

    double friction_before = 0, friction_after = 0;
    for (int s = 0; s < n; s++) {
        place[6] = log(z[s]), place[7] = log(m[s]);
        factors[s] = {{ factor("species_diffusion", "own[s]") }};
        friction_before += x[s] / diffusion[s];
        diffusion[s] *= factors[s];
        friction_after += x[s] / diffusion[s];
    }
    for (int s = 0; s < n; s++)
        for (int t = 0; t < s; t++) {
            place[6] = log(z[s] * z[t]), place[7] = log(m[s] * m[t]);
            place[8] = hypot(1, log(z[s] / z[t])), place[9] = hypot(1, log(m[s] / m[t]));
            interdiffusion[s * n + t] *= factors[s] * factors[t] * friction_after / friction_before;
            interdiffusion[s * n + t] *= {{ factor("interdiffusion", "spread") }};
            interdiffusion[t * n + s] = interdiffusion[s * n + t];
        }
}
