using System.Globalization;

namespace CField.Importers;

/// <summary>
/// What Octave's save writes by default: each variable under comments that give its name, type and size.
/// </summary>
internal static class OctaveText
{
    public static bool Starts(List<TextLine> lines) =>
        lines is [var first, ..] && Value(first.Above, "name") is not null && Value(first.Above, "type") is not null;

    public static List<StoredArray> List(List<TextLine> lines)
    {
        List<StoredArray> arrays = [];
        List<UnreadArray> unread = [];

        // The structs and cells that are open, each with the number of members still to come.
        Stack<(string Prefix, double Left)> open = [];
        foreach (var variable in Variables(lines))
        {
            while (open.TryPeek(out var done) && done.Left <= 0)
            {
                open.Pop();
            }

            var name = variable.Value("name")!;
            if (open.TryPop(out var parent))
            {
                open.Push((parent.Prefix, parent.Left - 1));
                name = parent.Prefix + name;
            }

            var type = variable.Value("type") ?? "";
            if (type.Split(' ').Intersect(["cell", "sparse", "diagonal"]).Any())
            {
                unread.Add(new(name, MatImporter.NotPlain));
            }

            if (type.EndsWith("struct", StringComparison.Ordinal) || type.EndsWith("cell", StringComparison.Ordinal))
            {
                var members = variable.Count("length") ?? Limits.Product(variable.Shape());
                open.Push((name + "/", members));
            }
            else if (
                !name.Contains("<cell-element>", StringComparison.Ordinal) && Read(variable, name, type) is { } array
            )
            {
                arrays.Add(array with { FramesLast = true });
            }
        }

        return UnreadArray.Attach(arrays, unread);
    }

    private static string? Value(IEnumerable<string> comments, string key) =>
        comments
            .FirstOrDefault(comment => comment.StartsWith(key + ": ", StringComparison.Ordinal))
            ?[(key.Length + 2)..];

    private static List<Variable> Variables(List<TextLine> lines)
    {
        List<Variable> variables = [];
        foreach (var line in lines)
        {
            foreach (var comment in line.Above)
            {
                if (Value([comment], "name") is not null)
                {
                    variables.Add(new([], []));
                }

                variables.LastOrDefault()?.Comments.Add(comment);
            }

            variables[^1].Lines.Add(line);
        }

        return variables;
    }

    private static StoredArray? Read(Variable variable, string name, string type)
    {
        var words = type.Split(' ', '_');
        if (
            words[^1] is not ("matrix" or "scalar" or "range")
            || words.Intersect(["sparse", "diagonal", "bool", "null", "permutation"]).Any()
        )
        {
            return null;
        }

        // With "ndims", a line of lengths comes first, and the values follow with the first index running fastest.
        var hasLengths = variable.Value("ndims") is not null;
        var numbers = new TextValues(' ');
        var count = 0;
        foreach (var line in variable.Lines.Skip(hasLengths ? 1 : 0))
        {
            foreach (var (column, cell) in TextCells.Split(line.Text, ' ').Index())
            {
                numbers.Add(cell, line.Number, column);
                count++;
            }
        }

        if (words[^1] == "range" && numbers.ToFrame().Real is [var first, var limit, var step, ..])
        {
            return MemoryArrays.Range(name, first, limit, step);
        }

        var shape = variable.Shape();
        return count == Limits.Product(shape)
            ? numbers.ToArray(name, shape, columnMajor: hasLengths)
            : throw new InputException(
                $"the file is cut off or damaged: '{name}' has {count} values for {Limits.ShapeText(shape)}."
            );
    }

    private sealed record Variable(List<string> Comments, List<TextLine> Lines)
    {
        public string? Value(string key) => OctaveText.Value(Comments, key);

        public long? Count(string key) => Value(key) is { } text ? Whole(text) : null;

        public long[] Shape() =>
            Value("ndims") is not null
                ? [.. TextCells.Split(Lines[0].Text, ' ').Select(Whole)]
                : [Count("rows") ?? 1, Count("columns") ?? 1];

        private static long Whole(string text) => uint.Parse(text, CultureInfo.InvariantCulture);
    }
}
