using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// Solves Hψ = μψ, with H = −∇²/2 + V + g|ψ|² and any terms, by preconditioned conjugate gradients. It lowers E at
/// fixed N, or E − μN at fixed μ. Either way the gradient is the residual r = Hψ − μψ, and each iteration is
///
///     z = r/(ε_k + 2·depth),    d = −z + β·d,    ψ = ψ + θ·d,
///
/// with Polak and Ribière's β, and θ where the slope along d vanishes. See X. Antoine, A. Levitt and Q. Tang,
/// J. Comput. Phys. 343, 92 (2017).
/// </summary>
/// <param name="dynamics">The equation.</param>
/// <param name="cloud">N or μ, whichever is fixed, and about μ − min V, the scale of energies.</param>
internal sealed class EnergyDescent(Dynamics dynamics, (double? Atoms, double? ChemicalPotential, double Depth) cloud)
    : IDisposable
{
    private const int MostIterations = 20_000;

    // A step is at most this many times its trial, and changes ψ by at most this share.
    private const double LongestStep = 4;
    private const double LargestChange = 0.3;

    // A pattern can slide or turn at almost no cost. It counts as found once this many iterations gain less than this.
    private const int Patience = 300;
    private const double LeastGain = 1e-11;

    private readonly FieldEnergy energy = new(dynamics);

    /// <summary>In a mixture, each pool has an N or a μ of its own, in place of the cloud's.</summary>
    public IReadOnlyList<Pool> Pools { get; init; } = [];

    /// <exception cref="StepFailedException">It does not converge.</exception>
    public Point Run(ModeField start, double tolerance, Action<double> progress)
    {
        var point = At(start.Amplitudes);
        var firstResidual = point.Residual;
        var direction = new Complex[start.Amplitudes.Length];
        (Complex[] Gradient, double Length)? previous = null;
        double step = 1;
        var earlier = double.PositiveInfinity;
        for (var iteration = 0; point.Residual > tolerance; iteration++)
        {
            RequireProgress(point, start.Norm(), iteration, tolerance);
            if (dynamics.Terms.Count > 0)
            {
                Collapse.Refuse(dynamics, energy.Terms, Dot(point.Field, point.Field), time: null);
                if (iteration % Patience == 0 && earlier - Lowered(point) < LeastGain * cloud.Depth * start.Norm())
                {
                    break;
                }

                earlier = iteration % Patience == 0 ? Lowered(point) : earlier;
            }

            progress(Math.Log(point.Residual / firstResidual) / Math.Log(tolerance / firstResidual));

            // 1. Short waves are stiff, so they move less.
            var scaled = Preconditioned(point.Gradient);
            var length = Dot(point.Gradient, scaled);

            // 2. The new direction is conjugate to the last, unless that would lead uphill.
            var beta = previous is var (gradient, last) ? Math.Max(0, (length - Dot(gradient, scaled)) / last) : 0;
            direction = Allowed(Sum(beta, direction, -1, scaled), point);
            if (Dot(point.Gradient, direction) >= 0)
            {
                direction = Allowed(Sum(0, direction, -1, scaled), point);
            }

            // 3. The slopes here and at a trial step show where the slope vanishes.
            previous = (point.Gradient, length);
            var longest = LargestChange * Math.Sqrt(Dot(point.Field, point.Field) / Dot(direction, direction));
            step = Math.Min(step, longest);
            var slope = Dot(point.Gradient, direction);
            var trialSlope = Dot(At(Sum(1, point.Field, step, direction)).Gradient, direction);
            var stretch = trialSlope > slope ? Math.Min(slope / (slope - trialSlope), LongestStep) : LongestStep;
            step = Math.Min(stretch * step, longest);
            point = At(Sum(1, point.Field, step, direction));
        }

        return point;
    }

    /// <summary>The energy and gradient of a field, which is first normalised if N is fixed.</summary>
    public Point At(Complex[] field)
    {
        if (cloud.Atoms is { } atoms)
        {
            field = Sum(Math.Sqrt(atoms / Dot(field, field)), field, 0, field);
        }

        foreach (var pool in Pools.Where(pool => pool.Atoms is not null))
        {
            var part = Only(pool, field);
            field = Sum(1, field, pool.Atoms > 0 ? Math.Sqrt(pool.Atoms.Value / Dot(part, part)) - 1 : -1, part);
        }

        var total = energy.Of(field);
        var applied = new Complex[field.Length];
        for (var i = 0; i < field.Length; i++)
        {
            applied[i] = energy.Gradient(i, field[i]);
        }

        var number = Dot(field, field);
        var mu = Pools.Count > 0 ? 0 : cloud.ChemicalPotential ?? Dot(field, applied) / number;
        var gradient = Sum(1, applied, -mu, field);
        var ofPools = new List<double>();
        foreach (var (pool, part) in Pools.Select(pool => (pool, Only(pool, field))))
        {
            ofPools.Add(pool.Mu ?? Dot(part, applied) / pool.Atoms!.Value);
            gradient = pool.Atoms == 0 ? gradient : Sum(1, gradient, -ofPools[^1], part);
        }

        return new(field, gradient, total, mu, Math.Sqrt(Dot(gradient, gradient) / number) / cloud.Depth)
        {
            MuOfPools = ofPools,
        };
    }

    /// <summary>What is lowered: E, or E − μN at a fixed μ.</summary>
    public double Lowered(Point point) =>
        point.Energy
        - (cloud.ChemicalPotential ?? 0) * Dot(point.Field, point.Field)
        - Pools.Sum(pool => pool.Mu * Dot(point.Field, Only(pool, point.Field)) ?? 0);

    public void Dispose() => energy.Dispose();

    private static double Dot(Complex[] a, Complex[] b)
    {
        double sum = 0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += FieldEnergy.Dot(a[i], b[i]);
        }

        return sum;
    }

    // a·x + b·y.
    private static Complex[] Sum(double a, Complex[] x, double b, Complex[] y)
    {
        var sum = GC.AllocateUninitializedArray<Complex>(x.Length);
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = a * x[i] + b * y[i];
        }

        return sum;
    }

    private static void RequireProgress(Point point, double firstNumber, int iteration, double tolerance)
    {
        if (Dot(point.Field, point.Field) < 1e-12 * firstNumber)
        {
            throw new InputException(
                "it lies below the lowest level of the trap, which stays empty",
                "chemicalPotential"
            );
        }

        if (iteration == MostIterations)
        {
            throw new StepFailedException(
                Invariant(
                    $"after {MostIterations} iterations the residual is {point.Residual:G2}, not {tolerance:G2}. "
                ) + "Wells that hardly exchange atoms converge slowly; raise 'tolerance'"
            );
        }
    }

    private Complex[] Preconditioned(Complex[] gradient)
    {
        var energies = dynamics.Basis.Energies;
        var scaled = new Complex[gradient.Length];
        for (var i = 0; i < scaled.Length; i++)
        {
            scaled[i] = gradient[i] * (1 / (energies[i] + 2 * cloud.Depth));
        }

        return scaled;
    }

    // At fixed N a direction has no part along ψ.
    private Complex[] Allowed(Complex[] direction, Point point)
    {
        foreach (
            var (pool, part) in Pools.Where(pool => pool.Atoms > 0).Select(pool => (pool, Only(pool, point.Field)))
        )
        {
            direction = Sum(1, direction, -Dot(part, direction) / pool.Atoms!.Value, part);
        }

        return cloud.Atoms is { } atoms
            ? Sum(1, direction, -Dot(point.Field, direction) / atoms, point.Field)
            : direction;
    }

    // The field with all other components empty.
    private Complex[] Only(Pool pool, Complex[] field)
    {
        var (part, modes) = (new Complex[field.Length], dynamics.Basis.OfComponent.Count);
        Array.ForEach(pool.Members, a => Array.Copy(field, a * modes, part, a * modes, modes));
        return part;
    }

    /// <summary>
    /// A field with Hψ − μψ, its energy, its μ, and |Hψ − μψ|/|ψ| as a fraction of the cloud's depth.
    /// </summary>
    internal sealed record Point(
        Complex[] Field,
        Complex[] Gradient,
        double Energy,
        double ChemicalPotential,
        double Residual
    )
    {
        public IReadOnlyList<double> MuOfPools { get; init; } = [];
    }
}
