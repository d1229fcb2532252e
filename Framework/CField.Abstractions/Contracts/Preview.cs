namespace CField;

/// <summary>What is known of a step while the workflow is checked, before anything has run.</summary>
public sealed record Preview
{
    /// <summary>The step's name. The host fills it in.</summary>
    public string Step { get; init; } = "";

    /// <summary>
    /// The gas as far as the options tell: its box, atoms and g, and the temperature and density that it aims at.
    /// A cutoff or lattice may be a guess. Null if only running the step can tell, as with a user's files.
    /// </summary>
    public Gas? Gas { get; init; }

    /// <summary>
    /// The number of samples, of all shots together, if it is known. For a simulation the host knows it.
    /// </summary>
    public int? Samples { get; init; }

    /// <summary>The number of shots that share the samples equally.</summary>
    public int Shots { get; init; } = 1;

    /// <summary>
    /// Whether the samples follow a state that changes in time. They then carry their <see cref="Sample.Time"/>,
    /// and observables are averaged over the shots at each time, never over time.
    /// </summary>
    public bool Changes { get; init; }

    /// <summary>What <c>cfield plan --preview</c> draws, such as a potential. Make them lazily: few runs ask.</summary>
    public IEnumerable<Picture> Pictures { get; init; } = [];

    /// <summary>
    /// Names a correction that changes this step's results, though not those of all steps of its plugin. The name
    /// enters the keys, so that only what was wrong is made again. Null if the step is not affected.
    /// </summary>
    public string? Correction { get; init; }

    /// <summary>The size and cost of a simulation. The host fills it in.</summary>
    public SimulationCost? Cost
    {
        get => CostOnDemand?.Invoke() ?? field;
        init;
    }

    internal Func<SimulationCost>? CostOnDemand { get; init; }

    /// <summary>The plugins that the step's options name, such as its potentials. The host fills it in.</summary>
    public IEnumerable<object> Methods { get; init; } = [];

    /// <summary>
    /// The names of the values and columns that it, or a step before it, can give; null unless all of them declare
    /// <see cref="PluginAttribute.Gives"/>. The host fills it in. A step's own preview may list its names instead.
    /// </summary>
    public IReadOnlyCollection<string>? Names { get; init; }

    /// <summary>Refuses a name that none of the inputs can give.</summary>
    /// <exception cref="InputException">All inputs declare their names, and this is not among them.</exception>
    public static void RequireName(IReadOnlyList<Preview> inputs, string name, string option)
    {
        var lists = inputs.Select(input => input.Names).Distinct().ToList();
        if (lists.Count == 0 || lists.Contains(null))
        {
            return;
        }

        // A name may carry its unit, as in a CSV heading.
        bool Matches(string known) =>
            name == known
            || (
                name.StartsWith(known + "_", StringComparison.Ordinal)
                && Label.IsUnitOfHeading(name[(known.Length + 1)..])
            );
        var names = lists.SelectMany(list => list!).ToList();
        if (!names.Exists(Matches))
        {
            throw new InputException($"no input has a quantity '{name}'.{Spelling.Suggest(name, names)}", option);
        }
    }
}

/// <summary>A source that can tell what it will give. It is asked at every sweep point, so it must be quick.</summary>
public interface IPreviewable
{
    /// <summary>What the step will give, from what the steps named by <c>of</c> will.</summary>
    /// <exception cref="InputException">The step does not fit its inputs.</exception>
    Preview Preview(IReadOnlyList<Preview> inputs);
}

/// <summary>A step of any kind that can refuse its inputs before any work is done.</summary>
public interface IInputCheck
{
    /// <summary>Checks the step against what the steps named by <c>of</c> will give. It must be quick.</summary>
    /// <exception cref="InputException">The step does not fit its inputs.</exception>
    void Check(IReadOnlyList<Preview> inputs);
}

/// <summary>A step of any kind that can say when its model does not suit the gas.</summary>
public interface IModelCheck
{
    /// <summary>
    /// Warnings for the top of the report. They are asked for whenever a report is written, so stored results get them
    /// too. They must be quick, and follow from the result alone.
    /// </summary>
    IEnumerable<string> Doubts(StepResult result);
}
