using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// The trap's ground state φ, for a gas that is too cold or too nearly ideal for the local density approximation.
/// With weak interactions its N₀ atoms have the weight exp[−(δ·N₀ + U·N₀²/2)/T], where δ is the gap from μ up to the
/// level and U = g·∫|φ|⁴. For an ideal gas that is exact, and ⟨N₀⟩ = T/δ. All is in working units.
/// </summary>
internal sealed class LowestLevel
{
    private const double Tolerance = 1e-6;

    private readonly double temperature;
    private readonly ModeField shape;
    private readonly double selfEnergy;

    /// <summary>Finds the ground state of some atoms, or else the one at the first guess of μ.</summary>
    public LowestLevel(Dynamics dynamics, TrapSetup setup, double temperature, double? atoms, CancellationToken stop)
    {
        this.temperature = temperature;
        var (basis, (columns, rows)) = (dynamics.Basis, dynamics.Basis.ModelGrid());
        var depth = Math.Max(setup.Depth, setup.ZeroPointEnergy);
        var peak = atoms is null ? Math.Sqrt(depth / setup.Coupling) : 1;
        var guess = setup
            .Trap.InVacuum(dynamics.Terms)
            .On(basis.Box, columns, rows)
            .Map(v => (Complex)(peak * Math.Exp((setup.Bottom - v) / depth)));

        using var search = new GroundSearch(dynamics, (atoms, atoms is null ? setup.FirstMu : null, depth));
        var ground = search.Run(guess.ToModes(basis), Tolerance, _ => stop.ThrowIfCancellationRequested());
        var field = new ModeField(basis, ground.Field);
        (Atoms, ChemicalPotential) = (field.Norm(), ground.ChemicalPotential);
        shape = field.WithAtoms(1);
        Density = shape.ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi));
        selfEnergy = setup.Coupling * Mean(Density.Values);
    }

    /// <summary>The ground state's N.</summary>
    public double Atoms { get; }

    /// <summary>The ground state's μ.</summary>
    public double ChemicalPotential { get; }

    /// <summary>The level without the mean field of any atoms.</summary>
    public double Energy => ChemicalPotential - selfEnergy * Atoms;

    /// <summary>|φ|² on the model's grid.</summary>
    public Grid<double> Density { get; }

    /// <summary>∫|φ|²·f d²x.</summary>
    public double Mean(IEnumerable<double> values) =>
        Density.Values.Zip(values, (n, value) => n * value).Sum() * Density.Dx * Density.Dy;

    public ModeField Holding(double atoms) => shape.WithAtoms(atoms);

    /// <summary>The field without its part along φ.</summary>
    public ModeField Rest(ModeField field) => Plus(field, -Overlap(field));

    /// <summary>The field with this many atoms in φ.</summary>
    public ModeField Filled(ModeField field, double atoms) => Plus(field, Math.Sqrt(atoms) - Overlap(field));

    /// <summary>The δ at which the level holds this many atoms on average.</summary>
    public double GapFor(double atoms)
    {
        // δ = T/N₀ − s·U·N₀, where s falls from 2 to 1 as the interactions narrow the weight.
        double Gap(double s) => temperature / atoms - s * selfEnergy * atoms;
        double MeanAtoms(double gap)
        {
            var z = gap / Math.Sqrt(2 * selfEnergy * temperature);
            var hazard = Math.Exp(-z * z) / (Math.Sqrt(Math.PI) * SpecialFunctions.Erfc(z));
            return Math.Sqrt(2 * temperature / selfEnergy) * (hazard - z);
        }

        var isWide = selfEnergy * atoms * atoms < 0.005 * temperature;
        return Gap(isWide ? 2 : Brent.FindRoot(s => MeanAtoms(Gap(s)) / atoms - 1, 0, 3, 1e-7));
    }

    /// <summary>About ∂⟨N₀⟩/∂μ.</summary>
    public double Slope(double atoms) => 1 / (temperature / (atoms * atoms) + selfEnergy);

    /// <summary>
    /// Proposes a new N₀ from an exponential of this mean, and accepts it by Metropolis's rule. N₀ swings by its own
    /// size, which small steps would take very long to do. In an ideal gas every proposal is accepted.
    /// </summary>
    public void Redraw(ModeField field, double meanAtoms, double mu, FieldEnergy energy, Random random)
    {
        var old = Overlap(field);
        var atoms = -meanAtoms * Math.Log(1 - random.NextDouble());
        var proposal = Plus(field, Complex.FromPolarCoordinates(Math.Sqrt(atoms), old.Phase) - old);
        var added = atoms - FieldEnergy.Dot(old, old);
        var cost = (energy.Of(proposal.Amplitudes) - energy.Of(field.Amplitudes) - mu * added) / temperature;
        if (random.NextDouble() < Math.Exp(added / meanAtoms - cost))
        {
            proposal.Amplitudes.CopyTo(field.Amplitudes, 0);
        }
    }

    private Complex Overlap(ModeField field) =>
        shape
            .Amplitudes.Zip(field.Amplitudes)
            .Aggregate(Complex.Zero, (sum, c) => sum + Complex.Conjugate(c.First) * c.Second);

    private ModeField Plus(ModeField field, Complex amplitude) =>
        field with
        {
            Amplitudes = [.. field.Amplitudes.Zip(shape.Amplitudes, (c, phi) => c + amplitude * phi)],
        };
}
