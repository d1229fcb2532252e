namespace CField.Fitters;

/// <summary>
/// Evaluates formulas on every jackknife replica, so the errors are right even where the inputs share samples.
/// A formula may use the names that earlier ones define.
/// </summary>
[Plugin(
    "compute",
    "Computes new values and columns by formula, such as T/T_KT, with their errors.",
    ResultsVersion = 1
)]
internal sealed class Compute : IStep, IPreviewable
{
    private readonly Options options;
    private readonly List<(Label Label, Formula Formula)> values;
    private readonly List<(Label Label, Formula Formula)> columns;
    private readonly FormulaScope valueScope;
    private readonly FormulaScope columnScope;

    public Compute(Options options)
    {
        this.options = options;
        values = Parse(options.Values, "values");
        columns = Parse(options.Columns, "columns");
        valueScope = new(options.Constants, "values");
        columnScope = new(options.Constants, "columns");
        if (values.Count + columns.Count == 0)
        {
            throw new InputException("give \"values\" or \"columns\", as in \"values\": [\"T_over_T_KT = T/T_KT\"].");
        }
    }

    public Preview Preview(IReadOnlyList<Preview> inputs)
    {
        List<string> own =
        [
            .. values.Concat(columns).SelectMany(line => new[] { line.Label.Name, line.Label.Heading }),
        ];
        foreach (var (lines, scope) in new[] { (values, valueScope), (columns, columnScope) })
        {
            scope.Check(lines.SelectMany(line => line.Formula.Variables).Except([.. own, .. options.Optional]), inputs);
        }

        return new() { Names = own };
    }

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var result = new StepResult();
        foreach (var (label, formula) in values)
        {
            Estimate ValueOf(string name) => result.Find(name)?.Estimate ?? Single(name, valueScope, inputs);
            result.Add(label, Evaluate(formula, [.. formula.Variables.Select(ValueOf)]));
        }

        if (columns.Count > 0)
        {
            result.Tables.Add(WithNewColumns(SourceTable(inputs), result, inputs));
        }

        return result;
    }

    private static List<(Label, Formula)> Parse(IReadOnlyList<string> lines, string option) =>
        Definition.Read(lines, option).ConvertAll(line => (line.Label, Formula.Parse(line.Text ?? "", option)));

    private static Estimate Evaluate(Formula formula, Estimate[] arguments) =>
        Estimate.Derive(arguments, replica => formula.Evaluate(replica));

    private Estimate Single(string name, FormulaScope scope, IReadOnlyList<StepInput> inputs) =>
        scope.Find(name, inputs)
        ?? (options.Optional.Contains(name) ? Estimate.None($"there is no {name}") : throw scope.Missing(name, inputs));

    /// <summary>The one table that has the most of the formulas' names.</summary>
    private Table SourceTable(IReadOnlyList<StepInput> inputs)
    {
        var names = columns.SelectMany(column => column.Formula.Variables).Distinct().ToList();
        int Score(Table table) => names.Count(name => table.Find(name) is not null);
        var best = inputs
            .SelectMany(input => input.Result.Tables, (input, table) => (input.Step, Table: table))
            .Where(entry => Score(entry.Table) > 0)
            .OrderByDescending(entry => Score(entry.Table))
            .FirstOrDefault();
        if (best.Table is null)
        {
            var known = inputs.SelectMany(input => input.Result.Tables).SelectMany(table => table.Columns);
            var hint = Spelling.Suggest(names.FirstOrDefault() ?? "", known.Select(column => column.Label.Name));
            throw new InputException(
                $"the formulas use no column of an input.{hint} Single numbers go under \"values\".",
                "columns"
            );
        }

        return inputs.Count(input => input.Step == best.Step) == 1
            ? best.Table
            : throw new InputException(
                "columns are computed at one sweep point at a time, so leave \"over\" out.",
                "over"
            );
    }

    private Table WithNewColumns(Table table, StepResult result, IReadOnlyList<StepInput> inputs)
    {
        foreach (var (label, formula) in columns)
        {
            IReadOnlyList<Estimate> CellsOf(string name) =>
                table.Find(name) switch
                {
                    { Text: not null } => throw new InputException($"the column '{name}' holds text.", "columns"),
                    { } column => column.Cells,
                    null =>
                    [
                        .. Enumerable.Repeat(
                            result.Find(name)?.Estimate ?? Single(name, columnScope, inputs),
                            table.RowCount
                        ),
                    ],
                };

            var arguments = formula.Variables.Select(CellsOf).ToArray();
            var cells = Enumerable
                .Range(0, table.RowCount)
                .Select(row => Evaluate(formula, Array.ConvertAll(arguments, argument => argument[row])));
            var computed = new Column(label, [.. cells]);

            // A column that is defined again keeps its place.
            var old = table.Find(label.Name);
            table = table with
            {
                Columns = old is null
                    ? [.. table.Columns, computed]
                    : [.. table.Columns.Select(column => ReferenceEquals(column, old) ? computed : column)],
            };
        }

        return table;
    }

    internal sealed record Options
    {
        [Option(
            "New single values, each as \"name [unit] = formula\". The unit is only a label, and may be left out.",
            Formula = true
        )]
        public IReadOnlyList<string> Values { get; init; } = [];

        [Option(
            "New columns, written in the same way. They join the input's table whose columns they use.",
            Formula = true
        )]
        public IReadOnlyList<string> Columns { get; init; } = [];

        [Option("Numbers that the formulas use, such as the workflow's parameters.")]
        public IReadOnlyList<FormulaConstant> Constants { get; init; } = [];

        [Option("Names that may be missing, because their step can be left out. What uses them then has no value.")]
        public IReadOnlyList<string> Optional { get; init; } = [];
    }
}
