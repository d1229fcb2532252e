namespace CField;

/// <summary>
/// Names a plugin. The class has one constructor, which must be cheap: it runs once for each sweep point while the
/// workflow is checked. It may take a record of <see cref="OptionAttribute"/> properties, an
/// <see cref="ITaskContext"/>, another plugin marked <see cref="NamedAttribute"/>, and
/// <c>IReadOnlyList&lt;IKind&gt;</c> for all plugins of a kind. An instance is used by one thread at a time. If it is
/// <see cref="IDisposable"/>, it is disposed of after its work.
/// </summary>
/// <param name="name">What a workflow writes after <c>"use"</c>.</param>
/// <param name="description">One sentence for <c>cfield plugins</c>.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PluginAttribute(string name, string description) : Attribute
{
    /// <summary>What a workflow writes after <c>"use"</c>.</summary>
    public string Name { get; } = name;

    /// <summary>One sentence on what the plugin does.</summary>
    public string Description { get; } = description;

    /// <summary>
    /// Raise this when results change. Left at 0, any change to the assembly makes stored results stale.
    /// </summary>
    public int ResultsVersion { get; set; }

    /// <summary>Whether the plugin reads <see cref="ITaskContext.Seed"/>. Simulations always may.</summary>
    public bool UsesSeed { get; set; }

    /// <summary>
    /// Set this to false for a step that starts from nothing, so that an <c>"of"</c> on it is refused.
    /// </summary>
    public bool TakesInput { get; set; } = true;

    /// <summary>A sentence for the methods section of a report, as a paper would say what the plugin did.</summary>
    public string? Method { get; set; }

    /// <summary>What to cite for the method. Several sources are separated by "; ".</summary>
    public string? Reference { get; set; }

    /// <summary>
    /// The names of all the values and columns that the step can give, separated by spaces. A misspelt name in a plot
    /// or fit is then found before the run. Leave it null if they are not known ahead. A fitter's parameters need no
    /// mention.
    /// </summary>
    public string? Gives { get; set; }

    /// <summary>Whether the step may give <see cref="StepResult.WantedPoints"/>.</summary>
    public bool AsksForPoints { get; set; }

    /// <summary>
    /// Whether it reads samples of several <see cref="Gas.Components"/>. If not, it is refused for them.
    /// </summary>
    public bool TakesComponents { get; set; }

    /// <summary>
    /// What a measurement or a fit takes for granted. It is left out, with a warning, for any other gas.
    /// </summary>
    public Assumptions Assumes { get; set; }

    /// <summary>The plugin to suggest for a gas in a potential, if this one assumes a uniform gas.</summary>
    public string? Instead { get; set; }

    /// <summary>What a workflow calls a plugin.</summary>
    public static string NameOf(object plugin) =>
        (GetCustomAttribute(plugin.GetType(), typeof(PluginAttribute)) as PluginAttribute)?.Name
        ?? plugin.GetType().Name;
}

/// <summary>Asks for another plugin by name, with its default options, as a constructor parameter.</summary>
/// <param name="name">The other plugin's name.</param>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class NamedAttribute(string name) : Attribute
{
    /// <summary>The other plugin's name.</summary>
    public string Name { get; } = name;
}
