using System.Reflection;

namespace CField.Engine.Catalog;

/// <summary>A change in the shared numerics that changes results, as its CorrectionAttribute declares it.</summary>
/// <param name="Name">What enters the keys.</param>
/// <param name="Types">The full names of the types whose results changed.</param>
/// <param name="Plugins">The built-in plugins that it affects.</param>
internal sealed record Correction(string Name, IReadOnlyList<string> Types, IReadOnlyList<string> Plugins)
{
    public static List<Correction> DeclaredIn(Assembly library) =>
        [
            .. library
                .GetCustomAttributesData()
                .Where(attribute => attribute.AttributeType.Name == "CorrectionAttribute")
                .Select(attribute => Read(attribute.ConstructorArguments))
                .OrderBy(correction => correction.Name, StringComparer.Ordinal),
        ];

    /// <summary>
    /// A built-in plugin is affected if it is named. Of an outside one we know only whether its code uses the types.
    /// </summary>
    public bool Affects(string plugin, PluginOrigin origin) =>
        origin.IsBuiltIn ? Plugins.Contains(plugin) : Types.Any(origin.UsedTypes.Value.Contains);

    private static Correction Read(IList<CustomAttributeTypedArgument> arguments)
    {
        IEnumerable<object?> List(int index) =>
            ((IEnumerable<CustomAttributeTypedArgument>)arguments[index].Value!).Select(item => item.Value);

        return new(
            (string)arguments[0].Value!,
            [.. List(1).Cast<Type>().Select(type => type.FullName!)],
            [.. List(2).Cast<string>()]
        );
    }
}
