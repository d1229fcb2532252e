namespace CField.Engine.Catalog;

/// <summary>The keys of a step that the host reads, in words, with the JSON types that each may have.</summary>
internal static class StepKeys
{
    public static IReadOnlyList<(string Name, string Description, string[] Types)> All { get; } =
    [
        ("use", "The plugin. Leave it out to change only some options of an included step.", ["string", "object"]),
        ("like", "In place of 'use': another step, which this one repeats but for the options given here.", ["string"]),
        (
            "quiet",
            "With 'like': leaves the step's remarks out of the report, and the step out if no other needs it.",
            ["boolean"]
        ),
        (
            "vary",
            "Adds to 'of' the same steps again, with these options changed, as in { \"gas\": { "
                + "\"spacingFactor\": 2 } }.",
            ["object"]
        ),
        ("of", "The earlier step, or list of steps, that this one works on.", ["string", "array", "null"]),
        (
            "over",
            "The swept parameters whose points are gathered into one input, or \"all\".",
            ["string", "array", "null"]
        ),
        ("where", "Keeps only the sweep points with these values, as in { \"box\": \"100 um\" }.", ["object", "null"]),
        ("seed", "This step's seed, in place of the parameter 'seed'.", ["integer", "string"]),
        (
            "keep",
            "What a simulation or experiment stores: \"samples\", or only \"checkpoints\". The results are the same.",
            ["string", "null"]
        ),
        ("series", "Also tabulates each number against time, as the table 'series'.", ["boolean", "string", "null"]),
        ("x", "The column to fit against or, with 'over', the value.", ["string", "null"]),
        ("y", "The column to fit or, with 'over', the value.", ["string", "null"]),
    ];
}
