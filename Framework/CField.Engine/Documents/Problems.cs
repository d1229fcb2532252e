namespace CField.Engine.Documents;

/// <summary>Where a value was written: a line of a file, or a command-line flag (line 0).</summary>
internal sealed record Place(string Source, int Line = 0, int Column = 0)
{
    /// <summary>The folder that relative paths written here start from.</summary>
    public string Folder { get; init; } = Environment.CurrentDirectory;

    public override string ToString() => Line > 0 ? $"{Source}:{Line}:{Column}" : Source;
}

/// <summary>Collects all that is wrong with the input, so that the user sees it at once.</summary>
internal sealed class Problems
{
    // A sweep can repeat one mistake with thousands of different values.
    private const int MostAtOnePlace = 3;

    private readonly List<(Place Place, string Message)> found = [];
    private readonly Dictionary<Place, int> atPlace = [];

    /// <summary>How often <see cref="Add"/> was called, repeats included.</summary>
    public int Count { get; private set; }

    public static InputException Of(Place place, string message) => new($"{place}: {message}");

    public void Add(Place place, string message)
    {
        Count++;
        if (atPlace.GetValueOrDefault(place) < MostAtOnePlace && !found.Contains((place, message)))
        {
            atPlace[place] = atPlace.GetValueOrDefault(place) + 1;
            found.Add((place, message));
        }
    }

    /// <summary>Adds a mistake from which any later one at the same place would only follow.</summary>
    public void AddLast(Place place, string message)
    {
        Add(place, message);
        atPlace[place] = MostAtOnePlace;
    }

    public void RequireKnownKeys(Node node, string what, params string[] keys)
    {
        foreach (var (key, value) in node.Members.Where(member => !keys.Contains(member.Key)))
        {
            Add(value.Place, $"{what} has no key '{key}'.{Spelling.Suggest(key, keys)}");
        }
    }

    /// <summary>Throws one exception with a line for each problem, in file order.</summary>
    public void ThrowIfAny()
    {
        if (found.Count > 0)
        {
            var ordered = found
                .OrderBy(problem => problem.Place.Source, StringComparer.Ordinal)
                .ThenBy(problem => problem.Place.Line);
            throw new InputException(
                string.Join('\n', ordered.Select(problem => $"{problem.Place}: {problem.Message}"))
            );
        }
    }
}
