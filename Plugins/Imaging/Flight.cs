namespace CField.Imaging;

/// <summary>Releases each sample, and gives the whole gas's density after a time of flight.</summary>
[Plugin(
    "flight",
    "Lets the whole gas expand freely, or focuses it in a harmonic trap, and gives its density in the plane.",
    ResultsVersion = 1,
    Method = "The gas was released: its classical field followed the Schrödinger equation, and the atoms outside "
        + "that field flew as classical particles.",
    Gives = ""
)]
internal sealed class Flight : ChainedSource
{
    // A share of all atoms outside the c-field that is worth a warning.
    private const double NotableShare = 0.1;

    private readonly Options options;

    public Flight(Options options)
    {
        this.options = options;
        if (options is { Time: null, Focus: null })
        {
            throw new InputException("give the 'time' of the flight, or the frequency of a trap as 'focus'", "time");
        }

        if (options.Time > QuarterPeriod * (1 + 1e-3))
        {
            throw new InputException(
                Invariant(
                    $"the gas is in focus after a quarter period, {QuarterPeriod:G5} ms. 'time' cannot be longer"
                ),
                "time"
            );
        }

        if (options is { AxialFrequency: not null, Interactions: false })
        {
            throw new InputException("'axialFrequency' has no effect without 'interactions'", "axialFrequency");
        }
    }

    public override double RelativeCost => options.Interactions ? 500 : 30;

    private double? QuarterPeriod => 250 / options.Focus;

    private double Milliseconds => Math.Min(options.Time ?? double.MaxValue, QuarterPeriod ?? double.MaxValue);

    protected override IReadOnlyList<Sample> Make(Sample sample, StepInput source)
    {
        sample.Gas.Require(Assumptions.FreeDispersion);
        var expansion = ExpansionOf(source);
        return [new(expansion.Gas, sample.Index) { Image = expansion.Density(sample) }];
    }

    protected override void Explain(Sample first, StepInput source, StepResult description)
    {
        var (gas, expansion) = (first.Gas, ExpansionOf(source));
        var box = expansion.Gas.Box;
        description.Notes.Add(
            (expansion.Wraps.X, expansion.Wraps.Y) switch
            {
                (true, true) => "The gas fills its periodic box, and flies as part of an endless one.",
                (false, false) => Invariant($"The cloud flies into {box.Width:G4} × {box.Height:G4} µm."),
                _ => $"The gas is endless along {(expansion.Wraps.X ? "x" : "y")}, and spreads across that.",
            }
        );
        if (options.Focus is not null && expansion.Path.A == 0)
        {
            description.Notes.Add(Invariant($"In focus, atoms of wave number k lie at k × {expansion.Path.B:G5} µm²."));
        }

        if (options is { Focus: not null, Interactions: true })
        {
            description.Notes.Add("The interactions act for at most an eighth of the focusing trap's period.");
        }

        Doubts(gas, expansion).ToList().ForEach(description.Warnings.Add);
    }

    private IEnumerable<string> Doubts(Gas gas, Expansion expansion)
    {
        var outside = (gas.Cloud?.AtomsOutside ?? 0) / gas.Box.Area;
        var share = (Math.Abs(gas.IRegionDensity) + outside) / (gas.Density + outside);
        if (gas.Cloud is not null && share > NotableShare && !gas.IsAtRest())
        {
            yield return Invariant($"The atoms outside the c-field count for {100 * share:F0}% of the gas. ")
                + "They fly from where they were in equilibrium, whatever the experiment did to the rest.";
        }

        if (gas.Cloud is not null && share > NotableShare && options.Interactions)
        {
            yield return Invariant($"The atoms outside the c-field count for {100 * share:F0}% of the gas. ")
                + "They take no part in the interactions of the first moments.";
        }

        if (!expansion.Gas.Periodic || gas is not { Stationary: true, Temperature: > 0 and var temperature })
        {
            yield break;
        }

        // The strongest ripples have ε_k·t = π/2.
        var k = Math.Sqrt(Math.PI / expansion.Path.B);
        if (2 * Math.PI / k > gas.Box.ShortSide / 2.5)
        {
            yield return Invariant($"The ripples are {2 * Math.PI / k:G3} µm long by now, and feel the periodic box. ")
                + "Raise the gas's 'box'.";
        }

        // Their modes hold T/ω atoms in the field, where the gas has coth(ω/2T)/2.
        var x = k * Math.Sqrt(k * k / 4 + (gas.Coupling * gas.Density ?? 0)) / (2 * temperature);
        if (1 - Math.Tanh(x) / x is > 0.03 and var missing && double.IsFinite(x))
        {
            yield return Invariant($"The gas is so cold that quantum noise makes {100 * missing:F0}% of the strongest ")
                + "ripples' power, and more of the shorter ones'. A classical field lacks it.";
        }
    }

    private Expansion ExpansionOf(StepInput source) =>
        Expansion.For(source, options, first => new(first, PathFor(first.Gas), options.Periodic));

    private FlightPath PathFor(Gas gas)
    {
        double Angular(double hertz) => 2 * Math.PI * hertz * gas.Units.Millisecond / 1000;
        var path = new FlightPath(Milliseconds / gas.Units.Millisecond, Angular(options.Focus ?? 0));
        if (!options.Interactions)
        {
            return path;
        }

        var axial =
            options.AxialFrequency is { } given ? Angular(given)
            : gas.AxialLength is { } length ? 1 / (length * length)
            : throw new InputException("'interactions' needs 'axialFrequency', which this gas lacks", "interactions");
        return gas.Coupling is null
            ? throw new InputException("'interactions' needs g. Give it where the fields are read", "interactions")
            : path with
            {
                AxialFrequency = axial,
            };
    }

    internal sealed record Options
    {
        [Option("The time of flight; with 'focus', auto is a quarter period.", Unit = "ms", Min = 0, Max = 1e4)]
        public double? Time { get; init; }

        [Option(
            "The frequency of a round harmonic trap that stays on. After a quarter period the density shows n(k).",
            Unit = "Hz",
            Positive = true,
            NullIsOff = true
        )]
        public double? Focus { get; init; }

        [Option("Whether the interactions fade as the tight trap's gas expands. Otherwise they end at once.")]
        public bool Interactions { get; init; }

        [Option("The frequency of the tight trap; auto is the gas's.", Unit = "Hz", Positive = true)]
        public double? AxialFrequency { get; init; }

        [Option("Whether the gas is part of an endless one; auto is so along each side where it fills its box.")]
        public bool? Periodic { get; init; }
    }
}
