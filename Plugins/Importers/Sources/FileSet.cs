namespace CField.Importers;

/// <summary>A file, its place in its set, and its arrays.</summary>
internal sealed record ListedFile(int Index, string Path, IReadOnlyList<StoredArray> Arrays);

/// <summary>
/// The files that one option names. A table in the source's description records how many samples each holds,
/// so that a later read opens only those it needs.
/// </summary>
internal sealed class FileSet
{
    private readonly InputFiles input;
    private readonly IReadOnlyList<IImporter> importers;
    private readonly string option;
    private ListedFile? last;

    /// <param name="input">The option's value.</param>
    /// <param name="option">The option's name.</param>
    /// <param name="importers">The readers to choose from.</param>
    /// <param name="unrelated">Picks files to pass over, unless nothing else is left.</param>
    public FileSet(
        InputFiles input,
        string option,
        IReadOnlyList<IImporter> importers,
        Func<string, bool>? unrelated = null
    )
    {
        (this.input, this.option, this.importers) = (input, option, importers);
        var known = input.Paths.Where(path => ImporterFor(path) is not null).ToList();
        if (known.Count == 0 || (!input.IsFolder && known.Count < input.Paths.Count))
        {
            var path = input.Paths.Except(known).First();
            var extensions = string.Join(
                ", ",
                importers.SelectMany(importer => importer.Extensions).Order(StringComparer.Ordinal)
            );
            var subject = input.IsFolder
                ? $"{Path.GetDirectoryName(path)}: no file in the folder has an extension"
                : $"{path}: its extension is not one";
            throw new InputException($"{subject} that CField reads: {extensions}.", option);
        }

        Paths = unrelated is null || known.All(unrelated) ? known : known.FindAll(path => !unrelated(path));
    }

    public IReadOnlyList<string> Paths { get; }

    public ListedFile List(int index) =>
        last = last?.Index == index ? last : new(index, Paths[index], ImporterFor(Paths[index])!.List(Paths[index]));

    /// <summary>Visits each file, which gives its number of samples, and returns their sum.</summary>
    public int Survey(StepResult description, Func<ListedFile, int> visit)
    {
        var counts = new double[Paths.Count];
        double total = 0;
        for (var index = 0; index < counts.Length; index++)
        {
            counts[index] = ListUnlessStray(index, description) is { } file ? visit(file) : 0;
            total += counts[index];
            if (total > Limits.Samples)
            {
                var limit = Invariant($"the limit of {Limits.Samples:N0} samples");
                throw new InputException($"{Paths[index]}: with this file there are more than {limit}.", option);
            }
        }

        if (input.Paths.Except(Paths).Select(path => Path.GetFileName(path)).ToList() is { Count: > 0 } others)
        {
            description.Notes.Add($"Passed over in '{option}': {ArrayNames.Some(others)}.");
        }

        if (Paths.GroupBy(Target).FirstOrDefault(names => names.Count() > 1) is { } twins)
        {
            var names = ArrayNames.Some([.. twins.Select(path => Path.GetFileName(path))]);
            description.Warnings.Add($"In '{option}', {names} are one file, which is counted each time.");
        }

        description.Tables.Add(
            new(
                option,
                [Column.OfText("file", Paths.Select(path => Path.GetFileName(path))), Column.Exact("samples", counts)]
            )
        );
        return (int)total;
    }

    public int Total(StepResult description) => (int)Counts(description).Sum();

    /// <summary>The files that hold a range of samples, with the range of frames in each.</summary>
    public IEnumerable<(ListedFile File, int First, int Count)> Ranges(StepResult description, int first, int count)
    {
        var counts = Counts(description);
        for (var index = 0; index < counts.Length && count > 0; index++)
        {
            var taken = Math.Min(count, (int)counts[index] - first);
            if (taken > 0)
            {
                yield return (List(index), first, taken);
                count -= taken;
            }

            first = Math.Max(0, first - (int)counts[index]);
        }
    }

    private static string Target(string path) =>
        File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;

    private double[] Counts(StepResult description) =>
        description.Tables.First(table => table.Name == option).Find("samples")!.Values();

    // A folder of binary files often holds a read-me or a log too.
    private ListedFile? ListUnlessStray(int index, StepResult description)
    {
        try
        {
            return List(index);
        }
        catch (InputException error) when (input.IsFolder && IsText(Paths[index]) && !Paths.All(IsText))
        {
            var cause = error.Message.Replace(Paths[index], Path.GetFileName(Paths[index]), StringComparison.Ordinal);
            description.Warnings.Add($"Passed over {cause}");
            return null;
        }
    }

    private bool IsText(string path) => ImporterFor(path) is TextImporter;

    private IImporter? ImporterFor(string path) => IImporter.For(path, importers);
}
