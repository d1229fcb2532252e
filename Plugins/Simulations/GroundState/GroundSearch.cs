namespace CField.Simulations;

/// <summary>
/// Looks for the lowest of an equation's minima. The plain gas has only one. Terms can favour a state that breaks the
/// trap's symmetry, which no descent from a symmetric start would find: a pattern, a droplet, or vortices. So several
/// starts descend roughly, and the lowest is finished.
/// </summary>
/// <param name="dynamics">The equation.</param>
/// <param name="cloud">N or μ, whichever is fixed, and about μ − min V, the scale of energies.</param>
internal sealed class GroundSearch(Dynamics dynamics, (double? Atoms, double? ChemicalPotential, double Depth) cloud)
    : IDisposable
{
    // At this residual, arrangements of vortices that differ by 1e-4 in energy are told apart.
    private const double RoughTolerance = 3e-4;
    private const double Noise = 0.03;

    // The zone of the search reaches this many inverse healing lengths beyond the speed of the cloud's rim.
    private const double CoarseWaveNumber = 2.2;

    // The number of vortices is changed until this many changes in a row have gained nothing.
    private const int Misses = 2;

    private readonly EnergyDescent descent = new(dynamics, cloud);

    /// <summary>Why another start ended without a minimum, as when a narrow one collapses; null if none did.</summary>
    public string? Failure { get; private set; }

    /// <exception cref="StepFailedException">The gas collapses, or the descent does not converge.</exception>
    public EnergyDescent.Point Run(ModeField guess, double tolerance, Action<double> progress)
    {
        if (dynamics.Terms.Count == 0)
        {
            return descent.Run(guess, tolerance, progress);
        }

        // Vortices find their places on a coarser lattice too, at a fraction of the cost.
        var (basis, rotation) = (dynamics.Basis, dynamics.Terms.Rotation(dynamics.Units));
        var speed = Math.Abs(rotation) * basis.Box.ShortSide / 3;
        var spacing = Math.PI / (CoarseWaveNumber * Math.Sqrt(cloud.Depth) + speed);
        var isCoarse = rotation != 0 && spacing > 1.2 * Resolution.Of(basis).Pitch && dynamics.Trap?.MeanField is null;
        var searched = isCoarse ? new OnLattice(basis.Box, LatticeChoice.Sites(basis.Box, spacing)).Basis() : basis;
        var best = Lowest(
            dynamics with
            {
                Basis = searched,
            },
            guess.In(searched),
            Math.Max(tolerance, RoughTolerance),
            progress
        );

        // A state that the noise has not changed keeps the guess's symmetry exactly.
        var lowest = descent.Run(best.In(basis), tolerance, fraction => progress(0.6 + 0.4 * fraction));
        var plain = descent.At(guess.Amplitudes);
        return
            plain.Residual <= tolerance
            && descent.Lowered(plain) <= descent.Lowered(lowest) + 1e-9 * Math.Abs(plain.Energy)
            ? plain
            : lowest;
    }

    public EnergyDescent.Point At(Complex[] field) => descent.At(field);

    public void Dispose() => descent.Dispose();

    // Feynman's density Ω/π over the whole cloud is too many, since the rim stays empty.
    private static void TryVortices(Seeds seeds, double rotation, Func<ModeField, double> descend)
    {
        var first = Math.Max(1, (int)Math.Round(0.8 * seeds.FeynmanCount(rotation) - 1));
        var stride = Math.Max(1, first / 15);
        var (count, least) = (first, descend(seeds.Spiral(first, rotation)));
        foreach (var step in new[] { -stride, stride })
        {
            for (var (trial, misses) = (first + step, 0); trial > 0 && misses < Misses; trial += step)
            {
                var energy = descend(seeds.Spiral(trial, rotation));
                (count, least, misses) =
                    energy < least - 1e-6 * Math.Abs(least) ? (trial, energy, 0) : (count, least, misses + 1);
            }
        }

        // The centre may lie on a vortex, between two, or amid three.
        foreach (var centre in new[] { Complex.Zero, 0.5, new(0.5, 0.5 / Math.Sqrt(3)) })
        {
            _ = descend(seeds.Triangular(count, rotation, centre));
        }
    }

    private ModeField Lowest(Dynamics problem, ModeField guess, double tolerance, Action<double> progress)
    {
        using var rough = new EnergyDescent(problem, cloud);
        var seeds = new Seeds(guess, 1 / Math.Sqrt(cloud.Depth));
        var best = rough.Run(seeds.Noisy(Noise), tolerance, _ => progress(0));
        double Try(ModeField start)
        {
            try
            {
                var found = rough.Run(start, tolerance, _ => progress(0.3));
                best = rough.Lowered(found) < rough.Lowered(best) ? found : best;
                return rough.Lowered(found);
            }
            catch (StepFailedException error)
            {
                Failure = error.Message;
                return double.PositiveInfinity;
            }
        }

        var interactions = new UniformTerms(problem.Coupling, problem.Terms, problem.Basis.Box, problem.Units);
        if (cloud.Atoms is { } atoms && interactions.BindingDensity() is { } density)
        {
            _ = Try(seeds.Droplet(Math.Sqrt(atoms / (Math.PI * density))));
        }

        if (problem.Terms.Rotation(problem.Units) is not 0 and var rotation)
        {
            TryVortices(seeds, rotation, Try);
        }

        return new(problem.Basis, best.Field);
    }
}
