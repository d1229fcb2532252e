using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// Moves a thermal field to given values of all that the PGPE conserves: N_C, E_C, and the size of each component of
/// the momentum. The map is
///     c_k → c_k·exp(a + b·ε_k + λ·k),
/// with the four numbers a, b, λ_x and λ_y found by Newton's method.
/// </summary>
internal static class EnergyShell
{
    private const int Constraints = 4;
    private const int MostIterations = 30;
    private const double Tolerance = 1e-12;

    // Newton steps that change an amplitude by more than this, in its logarithm, are too far from the sample.
    private const double LargestChange = 0.5;

    /// <summary>P = Σ k·|c_k|².</summary>
    public static (double X, double Y) Momentum(ModeField field)
    {
        double x = 0;
        double y = 0;
        for (var i = 0; i < field.Basis.Count; i++)
        {
            var occupation = FieldEnergy.Dot(field.Amplitudes[i], field.Amplitudes[i]);
            x += field.Basis.Kx[i] * occupation;
            y += field.Basis.Ky[i] * occupation;
        }

        return (x, y);
    }

    /// <summary>The moved field, or null if the sample is too far away.</summary>
    public static ModeField? Nearest(ModeField sample, double coupling, double number, double energy, double momentum)
    {
        var field = sample.Copy();
        var basis = sample.Basis;
        var cutoff = basis.Cutoff!.Value;
        var shapes = Matrix<double>.Build.DenseOfColumnArrays(
            [.. Enumerable.Repeat(1.0, basis.Count)],
            Scaled(basis.Kx, cutoff),
            Scaled(basis.Ky, cutoff),
            Scaled(basis.Energies, cutoff * cutoff / 2)
        );
        var (x, y) = Momentum(sample);
        using var energies = new FieldEnergy(basis, coupling);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var c = field.Amplitudes;

            // How far N_C, P_x, P_y and E_C are from their aims. The loop adds the sums over modes to the first three.
            var residuals = CreateVector.DenseOfArray([
                -number,
                -Math.CopySign(momentum, x) / cutoff,
                -Math.CopySign(momentum, y) / cutoff,
                energies.Of(c) - energy,
            ]);
            var slopes = Matrix<double>.Build.Dense(Constraints, Constraints);
            for (var i = 0; i < basis.Count; i++)
            {
                var occupation = FieldEnergy.Dot(c[i], c[i]);
                for (var row = 0; row < Constraints; row++)
                {
                    var isEnergy = row == Constraints - 1;
                    var share = isEnergy
                        ? basis.Energies[i] * occupation + coupling * FieldEnergy.Dot(c[i], energies.Cubic[i])
                        : shapes[i, row] * occupation;
                    residuals[row] += isEnergy ? 0 : share;
                    for (var column = 0; column < Constraints; column++)
                    {
                        slopes[row, column] += 2 * share * shapes[i, column];
                    }
                }
            }

            if (residuals.InfinityNorm() < Tolerance * (number + energy))
            {
                return field;
            }

            var change = shapes * slopes.Solve(-residuals);
            if (!(change.InfinityNorm() < LargestChange))
            {
                return null;
            }

            field = field with { Amplitudes = [.. c.Select((amplitude, i) => amplitude * Math.Exp(change[i]))] };
        }

        return null;
    }

    /// <summary>
    /// The same where momentum is not conserved, on a lattice or in a trap: c_k is multiplied by exp(a + b·ε_k).
    /// </summary>
    public static ModeField WithAtomsAndEnergy(ModeField sample, Dynamics dynamics, double number, double energy)
    {
        using var energies = new FieldEnergy(dynamics);
        var epsilons = sample.Basis.Energies.ToArray();
        var highest = epsilons.Max();
        Complex[] Tilted(double tilt)
        {
            Complex[] tilted = [.. sample.Amplitudes.Select((c, i) => c * Math.Exp(tilt * epsilons[i] / highest))];
            var scale = Math.Sqrt(number / new ModeField(sample.Basis, tilted).Norm());
            return Array.ConvertAll(tilted, c => c * scale);
        }

        return Brent.TryFindRoot(tilt => energies.Of(Tilted(tilt)) / energy - 1, -2, 2, 1e-11, 100, out var root)
            ? new(sample.Basis, Tilted(root))
            : throw new StepFailedException("no field has the mean energy and atom number; use the integrator hmc");
    }

    private static double[] Scaled(ReadOnlySpan<double> values, double scale) =>
        Array.ConvertAll(values.ToArray(), value => value / scale);
}
