using static System.FormattableString;

namespace CField.Simulations;

/// <summary>ψ → ψ·√f(x, y)·exp(i·θ(x, y)).</summary>
[Plugin("imprint", "Adds a phase to the field, or multiplies its density, by formulas in x and y.", ResultsVersion = 1)]
internal sealed class Imprint : IAction
{
    private const int Probes = 64;

    // A step at the box's edge counts from this share of the imprint's own size.
    private const double NotableStep = 0.05;

    private readonly Options options;
    private readonly Formula phase;
    private readonly Formula density;

    public Imprint(Options options)
    {
        Component = options.Component;
        if (options is { Phase: null, Density: null })
        {
            throw new InputException("an imprint needs 'phase' or 'density'", "do");
        }

        this.options = options;
        phase = Formula.Parse(options.Phase ?? "0", ["x", "y"], "phase");
        density = Formula.Parse(options.Density ?? "1", ["x", "y"], "density");
    }

    public string? Component { get; }

    public IReadOnlyList<string> Check(Gas gas)
    {
        var ((left, bottom), (width, height), walls) = (gas.Origin(), gas.Box, Walls.Of(gas));

        // The probes lie between grid points, like most positions, so a formula such as x/abs(x) is left to Apply.
        double[] shares = [.. Enumerable.Range(0, Probes).Select(i => (i + 0.4321) / Probes)];
        var factors = (from x in shares from y in shares select Factor(left + x * width, bottom + y * height)).ToList();
        var size = factors.Max(factor => (factor - factors[0]).Magnitude);

        var acrossX = shares.Select(y =>
            Unchecked(left + width, bottom + y * height) - Unchecked(left, bottom + y * height)
        );
        var acrossY = shares.Select(x =>
            Unchecked(left + x * width, bottom + height) - Unchecked(left + x * width, bottom)
        );
        var steps = (walls.AlongX ? [] : acrossX).Concat(walls.AlongY ? [] : acrossY);
        List<string> warnings = steps.Any(step => step.Magnitude > NotableStep * size + 1e-9)
            ? ["the imprint differs at opposite edges of the periodic box, so it leaves a step there, which radiates."]
            : [];

        // A phase that is too steep for the grid passes for a gentler one, so the field itself would not show it.
        var inCloud = (from x in shares from y in shares where HasAtoms(gas, x, y) select (x, y)).ToList();
        var tooSteep = inCloud.Count(at =>
            Slope(left + at.x * width, bottom + at.y * height) > gas.GreatestWaveNumber()
        );
        if (tooSteep > 0.1 * inCloud.Count)
        {
            warnings.Add(
                "the imprint's phase is too steep for the field's modes, so the atoms get a wrong velocity. "
                    + "Give the source a finer 'spacing' or a higher 'cutoff'."
            );
        }

        return warnings;
    }

    public ModeField Apply(ModeField field, Gas gas, Random random)
    {
        var imprinted = field.Times(gas, Factor);
        return imprinted.Norm() == 0 ? throw new InputException("the imprint leaves no atoms", "density")
            : options.KeepAtoms ? imprinted.WithAtoms(field.Norm())
            : imprinted;
    }

    // x and y are shares of the box's sides.
    private static bool HasAtoms(Gas gas, double x, double y) =>
        gas is not { Cloud.Potential: var potential, ChemicalPotential: { } mu }
        || potential[(int)(y * potential.Rows), (int)(x * potential.Columns)] < mu + (gas.Temperature ?? 0);

    // The steeper of |∂φ/∂x| and |∂φ/∂y|.
    private double Slope(double x, double y)
    {
        const double Nudge = 1e-6;
        var here = phase.Evaluate(x, y);
        return Math.Max(Math.Abs(phase.Evaluate(x + Nudge, y) - here), Math.Abs(phase.Evaluate(x, y + Nudge) - here))
            / Nudge;
    }

    private Complex Unchecked(double x, double y) =>
        Complex.FromPolarCoordinates(Math.Sqrt(density.Evaluate(x, y)), phase.Evaluate(x, y));

    private Complex Factor(double x, double y)
    {
        var factor = Unchecked(x, y);
        if (Complex.IsFinite(factor))
        {
            return factor;
        }

        var (option, fault) = double.IsFinite(phase.Evaluate(x, y))
            ? ("density", "is negative or has no value")
            : ("phase", "has no value");
        throw new InputException(Invariant($"the imprint's {option} {fault} at x = {x:G4} um, y = {y:G4} um"), option);
    }

    internal sealed record Options : ActionOptions
    {
        [Option("The phase to add, in radians, with x and y in µm, as in pi/2*tanh(x).", Formula = true)]
        public string? Phase { get; init; }

        [Option("The factor on the density, with x and y in µm, as in 1 + 0.05*cos(2*pi*x/30).", Formula = true)]
        public string? Density { get; init; }

        [Option("Whether the field is then scaled back to its number of atoms.")]
        public bool KeepAtoms { get; init; }
    }
}
