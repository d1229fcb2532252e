namespace CField;

/// <summary>Writes a document about a whole run. Its step runs once, last, even if other steps failed.</summary>
public interface IReportWriter
{
    /// <summary>The document's file name in the output folder.</summary>
    string FileName { get; }

    /// <summary>The content of the document.</summary>
    byte[] Write(Report report);
}

/// <summary>What a report has to tell. All text here but the figures' is plain.</summary>
/// <param name="Title">The workflow's name.</param>
/// <param name="Description">The workflow's description.</param>
/// <param name="Parameters">Each parameter with its value, or its swept values.</param>
/// <param name="Figures">The figures of the steps named by <c>of</c>, or of all steps.</param>
/// <param name="Summary">The content of <c>summary.csv</c>.</param>
/// <param name="SweptColumns">How many leading columns of the summary name the sweep point.</param>
/// <param name="Remarks">Failures, warnings and notes, in that order.</param>
public sealed record Report(
    string Title,
    string Description,
    IReadOnlyList<KeyValuePair<string, string>> Parameters,
    IReadOnlyList<Figure> Figures,
    Table Summary,
    int SweptColumns,
    IReadOnlyList<Remark> Remarks
)
{
    /// <summary>
    /// The headings of the summary's columns that matter most: those plotted, then each step's first result.
    /// </summary>
    public IReadOnlyList<string> Highlights { get; init; } = [];

    /// <summary>What was run, in order.</summary>
    public IReadOnlyList<MethodNote> Methods { get; init; } = [];

    /// <summary>For each of the figures, the step that drew it.</summary>
    public IReadOnlyList<string> FigureSteps { get; init; } = [];

    /// <summary>The results of each swept step that has pictures, in sweep order. They are loaded on demand.</summary>
    public IEnumerable<IReadOnlyList<StepInput>> SweptPictures { get; init; } = [];
}

/// <summary>What one plugin did.</summary>
/// <param name="Text">A sentence, which may hold _{sub} and ^{super} scripts.</param>
/// <param name="References">What to cite for it.</param>
public sealed record MethodNote(string Text, IReadOnlyList<string> References);

/// <summary>How much a remark matters.</summary>
public enum Severity
{
    /// <summary>A step failed.</summary>
    Failure,

    /// <summary>A result is in doubt.</summary>
    Warning,

    /// <summary>An assumption, or a step that was left out.</summary>
    Note,
}

/// <summary>Something that the reader should know.</summary>
/// <param name="Severity">How much it matters.</param>
/// <param name="Place">The step, and the sweep points concerned.</param>
/// <param name="Text">What it is.</param>
public sealed record Remark(Severity Severity, string Place, string Text)
{
    /// <summary>
    /// Whether it must be read before the results: a failure, or a warning that the model does not fit.
    /// </summary>
    public bool IsGrave { get; init; }

    /// <summary>Whether it says that a step did not apply.</summary>
    [System.Text.Json.Serialization.JsonInclude]
    internal bool IsLeftOut { get; init; }
}
