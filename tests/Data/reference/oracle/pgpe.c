/* Independent stepping of the projected Gross-Pitaevskii equation (PGPE) on FFTW, for checking CField:

       i dc_k/dt = eps_k c_k + P{(V + g |psi|^2) psi}_k,    psi(x) = sum_k c_k exp(i k.x) / L.

   c holds the amplitudes of the modes inside the cutoff, and P projects on them. hbar = m = 1, lengths in um.
   bose.py compiles this file and calls it. */
#include <complex.h>
#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

typedef double complex Complex;

typedef struct {
    int grid;                /* points along a side */
    int modes;
    int *cell;               /* each mode's place in the flattened grid */
    double *eps;             /* each mode's kinetic energy, k^2 / 2 */
    double g;
    double side;             /* L */
    const double *potential; /* V on the grid; NULL for none */
    Complex *work;           /* the grid, transformed in place */
    fftw_plan to_x, to_k;
} Box;

Box *box_new(int grid, int modes, const int *cell, const double *eps, double g, double side) {
    Box *box = malloc(sizeof *box);
    *box = (Box){.grid = grid, .modes = modes, .g = g, .side = side};
    box->cell = memcpy(malloc(modes * sizeof(int)), cell, modes * sizeof(int));
    box->eps = memcpy(malloc(modes * sizeof(double)), eps, modes * sizeof(double));
    box->work = fftw_alloc_complex(grid * grid);
    box->to_x = fftw_plan_dft_2d(grid, grid, box->work, box->work, FFTW_BACKWARD, FFTW_MEASURE);
    box->to_k = fftw_plan_dft_2d(grid, grid, box->work, box->work, FFTW_FORWARD, FFTW_MEASURE);
    return box;
}

/* The values are not copied, so the caller changes V by writing to them. */
void box_potential(Box *box, const double *values) { box->potential = values; }

/* out = P{(V + g |psi|^2) psi}, in modes. */
void nonlinear(Box *box, const Complex *c, Complex *out) {
    int cells = box->grid * box->grid;

    /* 1. To positions, where work = L psi. */
    memset(box->work, 0, cells * sizeof(Complex));
    for (int i = 0; i < box->modes; i++) box->work[box->cell[i]] = c[i];
    fftw_execute(box->to_x);

    /* 2. Multiply by V + g |psi|^2. */
    double *parts = (double *)box->work;
    double g = box->g / (box->side * box->side);
    for (int i = 0; i < cells; i++) {
        double re = parts[2 * i], im = parts[2 * i + 1];
        double energy = g * (re * re + im * im) + (box->potential ? box->potential[i] : 0);
        parts[2 * i] = re * energy;
        parts[2 * i + 1] = im * energy;
    }

    /* 3. Back to wave vectors, keeping those inside the cutoff. */
    fftw_execute(box->to_k);
    double scale = 1.0 / cells;
    for (int i = 0; i < box->modes; i++) out[i] = scale * box->work[box->cell[i]];
}

/* Steps with any explicit Runge-Kutta tableau (A, B, C), in the interaction picture (Lawson's method).
   With U(t) = exp(-i (eps + mean) t) and F(y) = -i (nonlinear(y) - mean y):

       slope_j = U(-C_j dt) F(U(C_j dt) (c + dt sum_l A_jl slope_l)),    c <- U(dt) (c + dt sum_l B_l slope_l). */
void lawson(Box *box, Complex *c, double dt, long steps, int stages, const double *A, const double *B, const double *C,
            double mean) {
    int m = box->modes;
    Complex *slope = malloc(stages * m * sizeof(Complex));
    Complex *y = malloc(m * sizeof(Complex));

    /* One row of U for each stage, and a last row for the whole step. */
    Complex *U = malloc((stages + 1) * m * sizeof(Complex));
    for (int j = 0; j <= stages; j++)
        for (int i = 0; i < m; i++) U[j * m + i] = cexp(-I * (box->eps[i] + mean) * dt * (j < stages ? C[j] : 1));

    while (steps--) {
        for (int j = 0; j < stages; j++) {
            /* 1. The field at this stage. */
            memcpy(y, c, m * sizeof(Complex));
            for (int l = 0; l < j; l++)
                if (A[j * stages + l] != 0)
                    for (int i = 0; i < m; i++) y[i] += dt * A[j * stages + l] * slope[l * m + i];
            for (int i = 0; i < m; i++) y[i] *= U[j * m + i];

            /* 2. Its slope, taken back to the start of the step. */
            nonlinear(box, y, slope + j * m);
            for (int i = 0; i < m; i++) slope[j * m + i] = -I * (slope[j * m + i] - mean * y[i]) * conj(U[j * m + i]);
        }

        /* 3. The weighted sum of the slopes, then free evolution to the end of the step. */
        for (int l = 0; l < stages; l++)
            if (B[l] != 0)
                for (int i = 0; i < m; i++) c[i] += dt * B[l] * slope[l * m + i];
        for (int i = 0; i < m; i++) c[i] *= U[stages * m + i];
    }
    free(slope);
    free(U);
    free(y);
}

/* One hybrid Monte Carlo trajectory: leapfrog for H = sum |p|^2 / mass + E - mu N, that is

       dc/dt = p / mass,    dp/dt = -(nonlinear(c) + (eps - mu) c). */
void leapfrog(Box *box, Complex *c, Complex *p, const double *mass, double mu, double dt, int steps) {
    Complex *interaction = malloc(box->modes * sizeof(Complex));
    for (int step = 0; step <= steps; step++) {
        nonlinear(box, c, interaction);
        double kick = step == 0 || step == steps ? dt / 2 : dt;
        for (int i = 0; i < box->modes; i++) {
            p[i] -= kick * (interaction[i] + (box->eps[i] - mu) * c[i]);
            if (step < steps) c[i] += dt * p[i] / mass[i]; /* drift */
        }
    }
    free(interaction);
}
