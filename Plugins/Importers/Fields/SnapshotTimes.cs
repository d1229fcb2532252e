using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Gathers the times of the snapshots, from what the files hold or else from their names.</summary>
internal sealed partial class SnapshotTimes(FieldOptions options)
{
    private const string TableName = "times";

    private readonly List<Stamp?> inFiles = [];
    private readonly List<Stamp?> inNames = [];

    /// <summary>The time of each sample in ms, from a source's description; null if they are not known.</summary>
    public static IReadOnlyList<Estimate>? Of(StepResult description) =>
        description.Tables.FirstOrDefault(table => table.Name == TableName)?.Columns[^1].Cells;

    /// <summary>The lists and single numbers that are named as times. A capital T is a temperature.</summary>
    public static IEnumerable<StoredArray> Lists(ListedFile file) =>
        file.Arrays.Where(array => TimeName().IsMatch(ArrayNames.Leaf(array.Name)) && array.ListLength() is not null);

    public void Add(ListedFile file, FrameStack stack)
    {
        var lists = Lists(file).ToLookup(list => (ArrayNames.Group(list.Name), list.ListLength()));
        var byPart = stack.Parts.SelectMany(part => OfPart(file, part, lists) ?? []).ToList();
        var count = stack.Count / options.FieldsInSample();
        var nearest = ArrayNames.Nearest(Lists(file).Where(list => list.ListLength() == count), stack.Array.Name);
        var isEachOwn = byPart.Count == count && (byPart.Count == 1 || byPart[0] != byPart[1]);
        var stamps = isEachOwn ? byPart : Read(nearest.FirstOrDefault());
        inFiles.AddRange(Enumerable.Range(0, count).Select(frame => stamps?[frame]));

        var named = count == 1 ? InName(Path.GetFileNameWithoutExtension(file.Path), "the files' names") : null;
        inNames.AddRange(Enumerable.Repeat(named, count));
    }

    public void Report(StepResult description)
    {
        if (options.Interval is { } interval)
        {
            AddTable(description, inFiles.Select((_, sample) => sample * interval));
            return;
        }

        var complete = new[] { inFiles, inNames }.Where(stamps => !stamps.Contains(null)).ToList();
        if (complete.Find(Rise) is not { } rising)
        {
            if (complete is [var stamps, ..])
            {
                // Times that repeat are those of separate runs. Times that all differ are one run out of order.
                var remarks = stamps.Distinct().Count() == stamps.Count ? description.Warnings : description.Notes;
                remarks.Add(
                    $"The times in {stamps[0]!.Source} do not rise from sample to sample, so they are not used."
                );
            }

            return;
        }

        var (first, last) = (rising[0]!, rising[^1]!);
        AddTable(description, rising.Select(stamp => Milliseconds(stamp!)));
        var assumed =
            first.Unit is null && options.TimeUnit is null ? " Their unit is assumed; 'timeUnit' sets it." : "";
        var span = Invariant($"{Milliseconds(first):G6} to {Milliseconds(last):G6} ms");
        if (rising.Count > 1)
        {
            description.Notes.Add($"The times run from {span}, by {first.Source}.{assumed}");
        }
    }

    private static void AddTable(StepResult description, IEnumerable<double> milliseconds)
    {
        var times = Column.Exact("t [ms]", milliseconds);
        var samples = Column.Exact("sample", Enumerable.Range(0, times.Count).Select(index => (double)index));
        description.Tables.Add(new(TableName, [samples, times]));
    }

    private static List<Stamp>? OfPart(ListedFile file, ArrayFrames part, ILookup<(string, long?), StoredArray> lists)
    {
        var array = part.Array;
        var attached = ArrayFrames.TimeAxis(array) is { } axis ? array.Coordinates.ElementAtOrDefault(axis) : null;
        var scale = attached is null ? null : file.Arrays.FirstOrDefault(other => other.Name == attached);
        if (scale?.ListLength() == part.Count)
        {
            return Read(scale);
        }

        var single = part.Count == 1 ? InAttributes(array) ?? InName(array.Name, "the arrays' names") : null;
        return single is null ? Read(lists[(ArrayNames.Group(array.Name), part.Count)].FirstOrDefault()) : [single];
    }

    private static List<Stamp>? Read(StoredArray? list)
    {
        try
        {
            var unit = list is null ? null : UnitIn(ArrayNames.Leaf(list.Name), StatedUnits.UnitOf(list));
            var values = list?.ReadAll();
            return values?.All(double.IsFinite) == true
                ? [.. values.Select(value => new Stamp(value, unit, $"'{ArrayNames.Leaf(list!.Name)}'"))]
                : null;
        }
        catch (InputException)
        {
            // Fields are of use without their times.
            return null;
        }
    }

    private static Stamp? InAttributes(StoredArray array)
    {
        var stated = array.Attributes.GetValueOrDefault("time_units")
            ?? array.Attributes.GetValueOrDefault("time_unit");
        var name = array.Attributes.Keys.FirstOrDefault(TimeName().IsMatch);
        return name is not null && StatedUnits.Number(array, name) is { } value
            ? new(value, UnitIn(name, stated), $"the attribute '{name}'")
            : null;
    }

    private static double? UnitIn(string name, string? stated) =>
        StatedUnits.SizeOf(stated, "ms") ?? StatedUnits.SizeOf(TimeName().Match(name).Groups["unit"].Value, "ms");

    private static Stamp? InName(string name, string source)
    {
        if (TimeInName().Matches(name) is not [.., var match])
        {
            return null;
        }

        var digits = match.Groups["number"].Value.Replace('p', '.').Replace(',', '.');
        var value = double.Parse(digits, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? new(value, StatedUnits.SizeOf(match.Groups["unit"].Value, "ms"), source) : null;
    }

    private double Milliseconds(Stamp stamp) => stamp.Value * (options.TimeUnit ?? stamp.Unit ?? 1);

    private bool Rise(List<Stamp?> stamps) =>
        stamps.Zip(stamps.Skip(1)).All(pair => Milliseconds(pair.First!) < Milliseconds(pair.Second!));

    [GeneratedRegex("^(?:t|ts|(?:sim_)?[Tt]imes?|TIME)(?:_(?<unit>[mu]?s))?$")]
    private static partial Regex TimeName();

    // A number after t or time, as in psi_t0.25 and t=-1e-3, or one with a unit of time, as in psi_12p5ms.
    [GeneratedRegex(
        "(?<![A-Za-z])(?:t|[Tt]ime)[_=/ ]?(?<number>-?[0-9]+(?:[.,p][0-9]+)?(?:[eE][+-]?[0-9]+)?)"
            + "(?:[_ ]?(?<unit>[muµ]?s)(?![A-Za-z0-9]))?"
            + "|(?<number>(?:(?<=^|[_=])-)?[0-9]+(?:[.,p][0-9]+)?(?:[eE][+-]?[0-9]+)?)"
            + "[_ ]?(?<unit>[muµ]?s)(?![A-Za-z0-9])"
    )]
    private static partial Regex TimeInName();

    /// <summary>
    /// A time as the file gives it, the size of its unit in ms if that is stated, and where it stands.
    /// </summary>
    private sealed record Stamp(double Value, double? Unit, string Source);
}
