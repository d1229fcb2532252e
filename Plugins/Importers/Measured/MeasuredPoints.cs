using System.Globalization;

namespace CField.Importers;

/// <summary>
/// Reads a table as estimates, so that the user's points can be drawn, rescaled and fitted like any others.
/// </summary>
[Plugin("measured", "Reads your own measured points, with their errors, from a CSV or text table.", ResultsVersion = 2)]
internal sealed class MeasuredPoints : IStep, IPreviewable
{
    // What instruments and loggers write where they have no reading.
    private static readonly double[] Fillers =
    [
        -999,
        -9999,
        -99999,
        -999.9,
        1e20,
        9.9e37,
        -9.9e37,
        9.91e37,
        9.96921e36,
    ];

    private readonly string path;
    private readonly string fingerprint;
    private readonly PointTable table;
    private readonly StepResult result = new();

    // The file is read here, so that a mistake in it shows before any simulation starts.
    public MeasuredPoints(Options options)
    {
        path = options.File.Paths is [var only]
            ? only
            : throw new InputException("name one file for each step.", "file");
        try
        {
            var bytes =
                Limits.SizeOf(path) <= Limits.TableBytes
                    ? File.ReadAllBytes(path)
                    : throw new InputException(
                        $"it is past the limit of {Limits.TableBytes >> 20} MB for a table of points."
                    );
            table = new(bytes, options.DecimalMark);
            table.Warnings.ForEach(result.Warnings.Add);
            fingerprint = Convert.ToHexString(Sha256.Of(bytes))[..12];
            var choices = options.Columns.Count > 0 ? [.. options.Columns.Select(Chosen)] : Recognised();
            if (choices.CountBy(choice => choice.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            {
                throw new InputException($"two columns are called '{twice}'. Choose them by number under \"columns\".");
            }

            result.Tables.Add(new("measured", choices.ConvertAll(Read)));
            result.Notes.Add(Describe(choices));
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error.Option ?? "file");
        }
    }

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        new()
        {
            Names =
            [
                .. result.Tables[0].Columns.SelectMany(column => new[] { column.Label.Name, column.Label.Heading }),
            ],
        };

    public StepResult Run(IReadOnlyList<StepInput> inputs) => result;

    /// <summary>Every column under its own name, with the errors that the headings assign to it.</summary>
    private List<Choice> Recognised()
    {
        var headings = table.Headings;
        if (!table.HasHeadings)
        {
            return headings.Count <= 3
                ? [new("x", "", 0, null), new("y", "", 1, headings.Count == 3 ? 2 : null)]
                : throw new InputException(
                    $"its {headings.Count} columns have no headings. Add a line of them, or give \"columns\"."
                );
        }

        // A column without a heading is an index, as pandas writes it, or a gap.
        var named = Enumerable.Range(0, headings.Count).Where(i => headings[i].Name.Length > 0).ToList();
        bool Follows(int errors, int column) =>
            headings[column].Name == "mean"
                ? errors > column
                : errors == column + 1
                    && !(headings[errors].Name is "std" or "sem" && headings.Any(heading => heading.Name == "mean"));
        int? ErrorOf(int column) =>
            named
                .OrderBy(i => headings[i].IsSpread)
                .Cast<int?>()
                .FirstOrDefault(i =>
                    i != column && headings[i!.Value].IsErrorOf(headings[column], Follows(i.Value, column))
                );
        var errors = named.Select(ErrorOf).ToHashSet();
        var values = named.FindAll(column => !errors.Contains(column));
        var hasStandardErrors = errors.Any(column => column is { } i && !headings[i].IsSpread);
        foreach (var column in named.Where(i => errors.Contains(i) && headings[i].IsSpread))
        {
            result.Warnings.Add(
                $"'{headings[column].Text}' is taken for the points' standard errors. If it is the spread of single "
                    + "shots, give the error of their mean. Naming it under \"columns\" settles it."
            );
        }

        foreach (
            var column in values.Where(i =>
                headings[i].SoundsLikeErrors && !(headings[i].IsSpread && hasStandardErrors)
            )
        )
        {
            result.Warnings.Add(
                $"'{headings[column].Text}' may hold errors, but it is not clear whose. Say so under \"columns\"."
            );
        }

        var unnamed = Enumerable.Range(1, headings.Count - 1).Except(named);
        if (unnamed.Where(column => !table.IsText(column)).ToList() is [var bare, ..])
        {
            throw new InputException($"column {bare + 1} has numbers but no heading. Add one, or give \"columns\".");
        }

        // Numbers come first, since plots and fits take the first two columns unless told otherwise.
        List<Choice> choices =
        [
            .. values.OrderBy(table.IsText).Select(i => new Choice(headings[i].Name, headings[i].Unit, i, ErrorOf(i))),
        ];

        // An index without a name is x if nothing else can be. Otherwise it is kept, last, unless it only counts.
        var isX = values.Count(column => !table.IsText(column)) == 1;
        if (
            !named.Contains(0)
            && !table.IsText(0)
            && (isX || table.Texts(0).Any(cell => !cell.All(char.IsAsciiDigit)))
            && !choices.Exists(choice => choice.Name == "index")
        )
        {
            choices.Insert(isX ? 0 : choices.Count, new("index", "", 0, null));
        }

        return choices;
    }

    private Choice Chosen(ColumnOption option)
    {
        Label label = option.Name;
        var column = Locate(option.From ?? label.Name);
        var unit = table.Headings[column].Unit;
        if (unit.Length > 0 && label.Unit.Length > 0 && Standard(unit).Unit != Standard(label.Unit).Unit)
        {
            throw new InputException(
                $"'{table.Headings[column].Text}' cannot be converted to {label.Unit}.",
                "columns"
            );
        }

        return new(
            label.Name,
            unit.Length > 0 ? unit : label.Unit,
            column,
            option.Error is null ? null : Locate(option.Error)
        );
    }

    private int Locate(string name)
    {
        var headings = table.Headings;
        if (int.TryParse(name, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= headings.Count)
        {
            return number - 1;
        }

        var found = Enumerable
            .Range(0, headings.Count)
            .Where(i => name == headings[i].Text || name == headings[i].Name)
            .ToList();
        var hint =
            table.HasHeadings && found.Count == 0
                ? Spelling.Suggest(name, headings.Select(heading => heading.Text))
                : "";
        return found is [var only]
            ? only
            : throw new InputException(
                $"it has {(found.Count == 0 ? "no" : "more than one")} column '{name}'.{hint} A column may also be "
                    + $"given by number, from 1 to {headings.Count}.",
                "columns"
            );
    }

    /// <summary>The factor that takes a unit to the one that results use, and that unit.</summary>
    private static (double Value, string Unit) Standard(string unit) => Units.Read($"1 {unit}") ?? (1, unit);

    private Column Read(Choice choice)
    {
        if (table.IsText(choice.Values) && !table.Texts(choice.Values).All(CellReader.IsMissing))
        {
            // Numbers in a form that is not read, as with a unit in each cell, must not pass for names.
            return table.Texts(choice.Values).First() is [>= '0' and <= '9', ..] && choice.Errors is not null
                ? throw table.Mistake(0, choice.Values, "is not a number. Put the unit in the heading.")
                : Column.OfText(new(choice.Name), table.Texts(choice.Values));
        }

        var (factor, unit) = Standard(choice.Unit);
        var errorUnit = choice.Errors is { } errors ? table.Headings[errors].Unit : "";
        var (errorFactor, errorsIn) = errorUnit.Length == 0 ? (factor, unit) : Standard(errorUnit);
        if (errorsIn != unit)
        {
            throw new InputException(
                $"the errors of {choice.Name} are in {errorUnit}, which is not the unit of its values."
            );
        }

        var cells = new List<Estimate>();
        int? filled = null;
        for (var row = 0; row < table.RowCount; row++)
        {
            var (value, error) = table.Read(row, choice.Values);
            filled ??= Fillers.Contains(value) ? row : null;
            error *= factor;
            if (choice.Errors is { } column)
            {
                error = table.Read(row, column).Value * errorFactor;
                if (error < 0)
                {
                    throw table.Mistake(row, column, "is a negative error.");
                }
            }

            var source = $"{fingerprint}:{row}:{choice.Values}";
            cells.Add(
                error is > 0 && double.IsFinite(value)
                    ? Estimate.Given(value * factor, error.Value, source)
                    : value * factor
            );
        }

        if (filled is { } first && IsFarOut(cells, cells[first].Value))
        {
            const string Doubt = "is taken for a value, but often marks a missing one. If so, leave such cells empty.";
            result.Warnings.Add($"In {Path.GetFileName(path)}, {table.Mistake(first, choice.Values, Doubt).Message}");
        }

        if (cells.Count(cell => !cell.HasValue) is > 0 and var gaps)
        {
            result.Notes.Add($"{choice.Name} has no value in {gaps} of the {cells.Count} rows.");
        }

        return new(new(choice.Name, unit), cells);
    }

    private static bool IsFarOut(List<Estimate> cells, double value) =>
        !cells.Exists(cell => cell.Value != value && cell.Value / value > 0.5);

    private string Describe(List<Choice> choices)
    {
        string Title(int column) => table.HasHeadings ? $"'{table.Headings[column].Text}'" : $"column {column + 1}";
        var columns = choices.Select(choice =>
            choice.Errors is { } errors ? $"{choice.Name} ± {Title(errors)}" : choice.Name
        );
        return $"{table.RowCount} points were read from {Path.GetFileName(path)}: {string.Join(", ", columns)}.";
    }

    /// <summary>A quantity, and the places of its values and errors among the file's columns.</summary>
    private sealed record Choice(string Name, string Unit, int Values, int? Errors);

    internal sealed record Options
    {
        [Option("The table, with one point on each line.")]
        public required InputFiles File { get; init; }

        [Option("The columns to read, and what to call them. By default, all, as their headings say.")]
        public IReadOnlyList<ColumnOption> Columns { get; init; } = [];

        [Option("The decimal mark. It is needed only if all numbers look like 1,234 or 1.234.")]
        public DecimalMark? DecimalMark { get; init; }
    }

    internal sealed record ColumnOption
    {
        [Option("The quantity's name. If the heading has no unit, give that of the file's numbers, as in \"T [uK]\".")]
        public required string Name { get; init; }

        [Option("The heading of its values, or their column's number from 1. By default, its name.")]
        public string? From { get; init; }

        [Option("The heading or number of the column with its standard errors.")]
        public string? Error { get; init; }
    }
}
