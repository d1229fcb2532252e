namespace CField;

/// <summary>What one step gives at one sweep point.</summary>
public sealed class StepResult
{
    /// <summary>Single numbers. Each becomes a column of <c>summary.csv</c>.</summary>
    public IList<Quantity> Values { get; } = [];

    /// <summary>Curves and lists.</summary>
    public IList<Table> Tables { get; } = [];

    /// <summary>Two-dimensional data for a plotter to show.</summary>
    public IList<Picture> Pictures { get; } = [];

    /// <summary>Reasons to doubt the result. The console and the report show them.</summary>
    public IList<string> Warnings { get; } = [];

    /// <summary>Assumptions and settings that the report should state.</summary>
    public IList<string> Notes { get; } = [];

    /// <summary>Files for the output folder, by relative path.</summary>
    public IDictionary<string, byte[]> Files { get; } = new SortedDictionary<string, byte[]>(StringComparer.Ordinal);

    /// <summary>The gas. A source sets it, and later steps inherit it.</summary>
    public Gas? Gas { get; set; }

    /// <summary>The number of samples that a source offers.</summary>
    public int? SampleCount { get; set; }

    /// <summary>What a plotter drew.</summary>
    public Figure? Figure { get; set; }

    /// <summary>Why the step was left out, if it did not apply.</summary>
    public string? LeftOut { get; set; }

    /// <summary>
    /// More sweep points that a step with <see cref="PluginAttribute.AsksForPoints"/> needs, each as values by
    /// parameter, such as "110 nK". The host runs them as any others, and then the step again.
    /// </summary>
    public IList<IReadOnlyDictionary<string, string>> WantedPoints { get; } = [];

    /// <summary>Those of the warnings and notes that list what was left out.</summary>
    internal List<string> Omissions { get; } = [];

    /// <summary>Adds a single number.</summary>
    public StepResult Add(Label label, Estimate estimate)
    {
        Values.Add(new(label, estimate));
        return this;
    }

    /// <summary>The single number with this name or heading, or null.</summary>
    public Quantity? Find(string name) => Values.FirstOrDefault(quantity => quantity.Label.Matches(name));

    /// <summary>The single number with this typed name, one of <see cref="Quantities"/>, or null.</summary>
    public Quantity? Find(Label label) => Find(label.Heading);
}
