using System.Text.Json;

namespace CField.Tests.Extension;

/// <summary>Each built-in potential, at rest and on a schedule.</summary>
[TestFixtureSource(nameof(Cases))]
internal sealed class BuiltInPotential(string name, bool scheduled) : PotentialFixture
{
    private const string Schedule = """
        , "schedule": [{ "at": "5 ms", "strength": 0.4 }, { "at": "50 ms", "centre": ["3 um", "-2 um"] }]
        """;

    public static Dictionary<string, string> Examples { get; } =
        new()
        {
            ["harmonic"] = """ "frequency": ["40 Hz", "25 Hz"] """,
            ["disc"] = """ "radius": "12 um", "height": "200 nK" """,
            ["ring"] = """ "innerRadius": "5 um", "outerRadius": "12 um", "height": "200 nK" """,
            ["rectangle"] = """ "size": "30 um x 20 um", "height": "200 nK" """,
            ["beam"] = """ "waist": "4 um", "height": "30 nK", "velocity": ["0.4 mm/s", "0 um/ms"], "wrap": true """,
            ["optical-lattice"] = """ "depth": "20 nK", "spacing": "5 um", "angles": ["0 deg", "60 deg"] """,
            ["formula"] = """ "value": "30*exp(-((x - 0.4*t)^2 + y^2)/8)" """,
            ["picture"] = $""" "input": {PictureFile}, "size": "30 um", "height": "100 nK" """,
        };

    private static string PictureFile =>
        JsonSerializer.Serialize(Product.File("tests/Importers.Tests/Data/16-bit.png"));

    private static IEnumerable<object[]> Cases =>
        Examples.Keys.SelectMany(name => new object[][] { [name, false], [name, true] });

    protected override IPotential Create() =>
        Product.Build<IPotential>($$"""{ "use": "{{name}}", {{Examples[name]}} {{(scheduled ? Schedule : "")}} }""");
}
