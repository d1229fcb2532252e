namespace CField.Importers;

/// <summary>Which index of a stored field is x, and the coordinates of each.</summary>
internal sealed class FieldAxes
{
    private const string ByAssumption = "by assumption; if the picture is transposed, set the option 'axes' to xy";

    public FieldAxes(ListedFile file, FrameStack stack, FieldOptions options)
    {
        if (stack.RowName is "kx" or "ky" || stack.ColumnName is "kx" or "ky")
        {
            throw stack.Error("its axes are wave numbers. Save the field in position space.");
        }

        Coordinates? Find(string name) => Coordinates.Find(name, file, stack);
        var (x, y) = (Find("x") ?? Find("xx"), Find("y") ?? Find("yy"));
        (IsTransposed, Reason) = Order(stack, options.Axes, x, y);
        if (options.Axes is null && y is null && stack.RowName is null && stack.ColumnName is null)
        {
            CheckNotLineInTime(file, stack, x);
        }

        if (options.Stack is null && stack.Count > 1 && Find("z")?.Values.Length == stack.Count)
        {
            Warnings.Add(
                "The file has a list z with one value for each frame, so it may hold one field in three dimensions. "
                    + "Its slices are taken as samples; set the option 'stack' if that is meant."
            );
        }

        if (Reason == ByAssumption && SolverConventions.HasXmdsNames(file, stack.Array))
        {
            Warnings.Add(
                "The arrays are named as in XMDS2, which stores [x, y], but nothing in the file shows their order. "
                    + "They are taken as [y, x]; the other order reverses every vortex's charge. "
                    + "Set the option 'axes' to xy or yx."
            );
        }

        var (rowAxis, columnAxis) = (stack.First.RowAxis, stack.First.ColumnAxis);
        var (xAxis, yAxis) = IsTransposed ? (rowAxis, columnAxis) : (columnAxis, rowAxis);
        (Columns, Rows) = IsTransposed ? (stack.Rows, stack.Columns) : (stack.Columns, stack.Rows);
        X = Coordinates.OfDimension(xAxis, file, stack) ?? x ?? Coordinates.FromPitch("dx", Columns, file, stack);
        Y = Coordinates.OfDimension(yAxis, file, stack) ?? y ?? Coordinates.FromPitch("dy", Rows, file, stack);

        // One list or one pitch often serves both sides.
        Y ??= X?.Values.Length == Rows ? X : Coordinates.FromPitch("dx", Rows, file, stack);
    }

    /// <summary>Whether the field is stored as [x, y].</summary>
    public bool IsTransposed { get; }

    /// <summary>What showed the order, for the report.</summary>
    public string Reason { get; }

    public int Columns { get; }

    public int Rows { get; }

    public Coordinates? X { get; }

    public Coordinates? Y { get; }

    public List<string> Warnings { get; } = [];

    private static (bool IsTransposed, string Reason) Order(
        FrameStack stack,
        AxisOrder? given,
        Coordinates? x,
        Coordinates? y
    )
    {
        if (given is not null)
        {
            return (given == AxisOrder.Xy, "as the option 'axes' says");
        }

        if (AxisNames.AreTransposed(stack.RowName, stack.ColumnName) is { } named)
        {
            return (named, "as the file's layout shows");
        }

        if (x?.AlongRows is { } alongRows)
        {
            return (alongRows, "as its coordinate mesh shows");
        }

        int Fitting(int alongX, int alongY) =>
            (x?.Values.Length == alongX ? 1 : 0) + (y?.Values.Length == alongY ? 1 : 0);
        var lead = Fitting(stack.Rows, stack.Columns) - Fitting(stack.Columns, stack.Rows);
        return lead == 0 ? (false, ByAssumption) : (lead > 0, "as the lengths of its coordinates show");
    }

    // psi[x, t] with lists x and t is a gas in one dimension.
    private void CheckNotLineInTime(ListedFile file, FrameStack stack, Coordinates? x)
    {
        var otherSide = x?.Values.Length == stack.Rows ? stack.Columns : stack.Rows;
        var hasSideOfX = x?.Values.Length == stack.Rows || x?.Values.Length == stack.Columns;
        if (stack.Count > 1 || !hasSideOfX || !SnapshotTimes.Lists(file).Any(list => list.ListLength() == otherSide))
        {
            return;
        }

        const string Cause = "the file's lists x and t fit its two sides, and there is no y, as for one dimension";
        const string Remedy = "If it is a field in two dimensions, set the option 'axes'.";
        if (stack.Rows != stack.Columns)
        {
            throw stack.Error($"{Cause}. {Remedy}");
        }

        Warnings.Add($"{stack.FileName}: {Cause}. {Remedy}");
    }
}
