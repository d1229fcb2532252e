namespace CField.Reports;

/// <summary>The words of a report, in the order and form that the PDF and the web page share.</summary>
internal sealed class ReportText
{
    private const int MostAtTop = 15;
    private const int LongestAtTop = 40;
    private const int LongestValue = 400;

    public ReportText(Report report)
    {
        // The workflow's parameters come first. Options that steps state for themselves follow while there is room.
        var all = report
            .Parameters.Select(pair => (Name: pair.Key, Value: Shortened(Symbols.Typeset(pair.Value))))
            .ToList();
        var ofSteps = all.FindAll(entry => entry.Name.Contains('.', StringComparison.Ordinal));
        var own = all.Except(ofSteps).ToList();
        var firstStep = ofSteps.Select(entry => entry.Name.Split('.')[0] + ".").FirstOrDefault("");
        var brief = ofSteps.Where(entry =>
            entry.Name.StartsWith(firstStep, StringComparison.Ordinal) && entry.Value.Length <= LongestAtTop
        );
        Parameters = [.. own, .. brief.Take(Math.Max(0, MostAtTop - own.Count))];
        Settings = [.. ofSteps.Except(Parameters)];

        var remarks = report
            .Remarks.Select(remark =>
                remark with
                {
                    Place = Symbols.Typeset(remark.Place),
                    Text = Symbols.Typeset(remark.Text),
                }
            )
            .ToList();
        Grave = remarks.FindAll(remark => remark.IsGrave || remark.Severity == Severity.Failure);
        Warnings = [.. remarks.Except(Grave).Where(remark => remark.Severity == Severity.Warning)];
        Notes = remarks.FindAll(remark => remark.Severity == Severity.Note);

        References = [.. report.Methods.SelectMany(method => method.References).Distinct()];
        Methods = Markup.Sentences(report.Methods.Select(Cited));
    }

    public List<(string Name, string Value)> Parameters { get; }

    /// <summary>The remaining options of steps.</summary>
    public List<(string Name, string Value)> Settings { get; }

    /// <summary>What must be read before the results.</summary>
    public List<Remark> Grave { get; }

    public List<Remark> Warnings { get; }

    public List<Remark> Notes { get; }

    /// <summary>A paragraph of figure text, with numbered references.</summary>
    public string Methods { get; }

    public List<string> References { get; }

    /// <summary>Tells the reader of the first page that there is more to know; null if there is not.</summary>
    public string? WarningCount =>
        Warnings.Count switch
        {
            0 => null,
            1 => "One warning follows the results.",
            var count => $"{count} warnings follow the results.",
        };

    private static string Shortened(string value) =>
        value.Length <= LongestValue ? value : value[..LongestValue] + "… (provenance.json has the rest)";

    private string Cited(MethodNote method)
    {
        var numbers = method.References.Select(reference => References.IndexOf(reference) + 1).Order();
        return method.References.Count == 0
            ? method.Text
            : $"{method.Text.TrimEnd('.')}\u00A0[{string.Join(",\u00A0", numbers)}]";
    }
}
