using System.Collections.Concurrent;

namespace CField.Simulations;

/// <summary>
/// A box with the modes of one model. It stands for a basis, which takes time to build, and answers for its model.
/// </summary>
internal abstract record Resolution(Box Box)
{
    private const int MostRoughBases = 64;

    private static readonly ConcurrentDictionary<Resolution, ModeBasis> RoughBases = [];

    public abstract int Modes { get; }

    public abstract double SecondsPerEvaluation { get; }

    /// <summary>The shortest length that it resolves.</summary>
    public abstract double Pitch { get; }

    /// <summary>What a method must be able to handle.</summary>
    public abstract Abilities Needs { get; }

    /// <summary>Completes "Give …", where it is too coarse.</summary>
    public abstract string Finer { get; }

    /// <summary>The choice of grid that gives these modes again.</summary>
    public abstract GridChoice Choice { get; }

    public static Resolution Of(ModeBasis basis) => Of(new Gas(basis.Box).In(basis))!;

    /// <summary>Null for a user's own grid.</summary>
    public static Resolution? Of(Gas gas) =>
        gas.Lattice is { } sites ? new OnLattice(gas.Box, sites)
        : gas.Cutoff is { } cutoff ? new InCircle(gas.Box, cutoff)
        : null;

    public abstract ModeBasis Basis();

    public abstract Gas Holding(Gas gas);

    /// <summary>The same spacing or cutoff in a box with at most about this many modes along a side.</summary>
    public abstract Resolution Shrunk(int side);

    /// <summary>Adds the spacing or the cutoff.</summary>
    public abstract void Describe(StepResult result);

    /// <summary>A basis near this one, for estimates of cost. A long sweep then builds only a few.</summary>
    public ModeBasis RoughBasis()
    {
        if (RoughBases.Count > MostRoughBases)
        {
            RoughBases.Clear();
        }

        return RoughBases.GetOrAdd(Rounded() with { Box = new(Round(Box.Width), Round(Box.Height)) }, key =>
            key.Basis()
        );
    }

    // Four values an octave.
    protected static double Round(double value) => Math.Pow(2, Math.Round(Math.Log2(value) * 4) / 4);

    protected virtual Resolution Rounded() => this;
}

/// <summary>The lattice model.</summary>
internal sealed record OnLattice(Box Box, LatticeSize Sites) : Resolution(Box)
{
    public override int Modes => Sites.Columns * Sites.Rows;

    public override double SecondsPerEvaluation => LatticeChoice.SecondsPerEvaluation(Box, Pitch);

    public override double Pitch => LatticeChoice.SpacingOf(Box, Sites);

    public override Abilities Needs => Abilities.Lattice;

    public override string Finer => "a finer 'spacing'";

    public override GridChoice Choice => new(FieldModel.Lattice) { Spacing = Pitch, Dispersion = Sites.Dispersion };

    public override ModeBasis Basis() => ModeBasis.Lattice(Box, Sites);

    public override Gas Holding(Gas gas) => gas with { Box = Box, Lattice = Sites, Cutoff = null };

    public override Resolution Shrunk(int side)
    {
        var (columns, rows) = (Math.Min(Sites.Columns, side), Math.Min(Sites.Rows, side));
        return this with
        {
            Box = new(Box.Width * columns / Sites.Columns, Box.Height * rows / Sites.Rows),
            Sites = Sites with { Columns = columns, Rows = rows },
        };
    }

    public override void Describe(StepResult result) => result.Add(Quantities.Spacing, Pitch);
}

/// <summary>The projected model.</summary>
internal sealed record InCircle(Box Box, double Cutoff) : Resolution(Box)
{
    public override int Modes => (int)Math.Ceiling(Limits.ModeCount(Box, Cutoff));

    public override double SecondsPerEvaluation => MachineSpeed.SecondsPerCubicTerm(Box, Cutoff);

    public override double Pitch => 2 / Cutoff;

    public override Abilities Needs => Abilities.None;

    public override string Finer => "a higher 'cutoff'";

    public override GridChoice Choice => new(FieldModel.Projected) { Cutoff = Cutoff };

    public override ModeBasis Basis() => ModeBasis.Circle(Box, Cutoff);

    public override Gas Holding(Gas gas) => gas with { Box = Box, Lattice = null, Cutoff = Cutoff };

    public override Resolution Shrunk(int side)
    {
        var longest = side * Math.Sqrt(4 * Math.PI) / Cutoff;
        return this with { Box = new(Math.Min(Box.Width, longest), Math.Min(Box.Height, longest)) };
    }

    public override void Describe(StepResult result) => result.Add(Quantities.Cutoff, Cutoff);

    protected override Resolution Rounded() => this with { Cutoff = Round(Cutoff) };
}
