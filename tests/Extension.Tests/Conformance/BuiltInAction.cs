namespace CField.Tests.Extension;

[TestFixtureSource(nameof(Names))]
internal sealed class BuiltInAction(string name) : ActionFixture
{
    public static Dictionary<string, string> Examples { get; } =
        new()
        {
            ["kick"] = """, "velocity": ["0.19 um/ms", "0 um/ms"] """,
            ["imprint"] = """, "phase": "sin(2*pi*x/24)", "density": "1 + 0.1*cos(2*pi*y/18)" """,
            ["add-vortices"] =
                """, "vortices": [{ "at": ["6 um", "9 um"] }, { "at": ["14 um", "9 um"], "charge": -1 }] """,
            ["vacuum-noise"] = "",
        };

    private static IEnumerable<string> Names => Examples.Keys;

    protected override IAction Create() => Product.Build<IAction>($$"""{ "use": "{{name}}" {{Examples[name]}} }""");
}
