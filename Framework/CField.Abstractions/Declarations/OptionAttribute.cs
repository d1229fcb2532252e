namespace CField;

/// <summary>
/// Declares an option: a property of the plugin's options record, spelt in camelCase in a workflow.
/// Its type is bool, int, double, string, an enum, <see cref="Box"/>, <see cref="Distance"/>, <see cref="InputFiles"/>,
/// a plugin interface, another record of options, or an <c>IReadOnlyList</c> of one of these.
/// The default is the property's initialiser, or <see cref="Default"/>; a <c>required</c> property with neither must be
/// given. A nullable option also takes <c>null</c> or <c>"auto"</c>.
/// </summary>
/// <param name="description">One sentence on what the option does.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class OptionAttribute(string description) : Attribute
{
    /// <summary>One sentence on what the option does.</summary>
    public string Description { get; } = description;

    /// <summary>
    /// The unit in which the plugin receives the number: um, /um, /um^2, nK, ms, Hz, u, rad or rad/um. Users may write
    /// any of the same dimension.
    /// </summary>
    public string? Unit { get; set; }

    /// <summary>
    /// The default as a workflow would write it, for what an initialiser cannot say: a plugin's name, or JSON.
    /// </summary>
    public string? Default { get; set; }

    /// <summary>The least value allowed, in <see cref="Unit"/>.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest value allowed, in <see cref="Unit"/>.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the value must be greater than zero.</summary>
    public bool Positive { get; set; }

    /// <summary>The length that a list must have; 0 allows any. One value alone counts as a list of one.</summary>
    public int Count { get; set; }

    /// <summary>
    /// Marks an option of a simulation that only decides when it stops, so that changing it continues the stored run.
    /// </summary>
    public bool Extent { get; set; }

    /// <summary>
    /// Marks an option that came after the plugin was first used. While it has its initialiser's value it enters no key
    /// and no random stream, so stored runs are still found. That value must keep the earlier behaviour.
    /// </summary>
    public bool Added { get; set; }

    /// <summary>
    /// Other options, by their names with spaces between. If a workflow gives one of them and leaves this nullable
    /// option out, it is <c>auto</c> in place of its default.
    /// </summary>
    public string? AutoWith { get; set; }

    /// <summary>What the option is in that case, as a workflow would write it, if not <c>auto</c>.</summary>
    public string? DefaultWith { get; set; }

    /// <summary>
    /// Marks a nullable option whose null switches something off, and does not choose a value. Help then says
    /// <c>off</c> in place of <c>auto</c>, and a workflow may write either.
    /// </summary>
    public bool NullIsOff { get; set; }

    /// <summary>
    /// Marks a text, or a list of texts, as a formula. A workflow may then write <c>$name</c> inside it, and the plugin
    /// receives the formula with that parameter's value in its place, in µm, nK and ms.
    /// </summary>
    public bool Formula { get; set; }
}
