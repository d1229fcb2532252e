namespace CField.Reports;

/// <summary>What a workflow chooses for its report, in either form.</summary>
internal sealed record ReportOptions
{
    [Option("The key numbers, which open the report. By default, results that hold for the whole sweep.", Added = true)]
    public IReadOnlyList<string>? Key { get; init; }

    [Option(
        "The columns of the table of results, or \"all\". By default, those plotted and each step's first.",
        Added = true
    )]
    public IReadOnlyList<string>? Columns { get; init; }
}
