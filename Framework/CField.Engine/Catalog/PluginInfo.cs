using System.Reflection;

namespace CField.Engine.Catalog;

/// <summary>
/// A file that plugins were loaded from. <paramref name="Hash"/> covers it and the private libraries beside it.
/// </summary>
internal sealed record PluginOrigin(string Path, string Hash, bool IsBuiltIn)
{
    /// <summary>The types of other assemblies that its code, or that of its libraries, refers to.</summary>
    public Lazy<HashSet<string>> UsedTypes { get; init; } = new(() => []);

    /// <summary>The assembly and its libraries, which are read as they are needed. Source is read only once.</summary>
    public IReadOnlyList<WatchedFile> Files { get; init; } = [];
}

/// <summary>What a plugin's class declares.</summary>
internal sealed class PluginInfo
{
    /// <exception cref="InputException">The class is not a usable plugin.</exception>
    public PluginInfo(Type type, PluginAttribute declaration, PluginOrigin origin, IEnumerable<Correction> corrections)
    {
        Type = type;
        Declaration = declaration;
        Origin = origin;
        var version = declaration.ResultsVersion > 0 ? $"v{declaration.ResultsVersion}" : origin.Hash;
        var corrected = corrections.Where(correction => correction.Affects(declaration.Name, origin));
        Identity = string.Join('+', corrected.Select(correction => correction.Name).Prepend(version));
        Kind = PluginKind.All.FirstOrDefault(kind => kind.Contract.IsAssignableFrom(type))
            ?? PluginKind.Of(
                type.GetInterfaces().FirstOrDefault(contract => contract.Assembly == type.Assembly)
                    ?? throw new InputException("it implements none of CField's interfaces, such as IObservable")
            );
        Parameters =
            type.GetConstructors() is [var only] && !type.IsAbstract
                ? only.GetParameters()
                : throw new InputException("it needs exactly one public constructor");

        // A run uses few of the built-in plugins, and reading all their options would slow every start.
        if (!origin.IsBuiltIn)
        {
            CheckOptions();
        }
    }

    public Type Type { get; }

    public PluginAttribute Declaration { get; }

    public PluginOrigin Origin { get; }

    public PluginKind Kind { get; }

    public IReadOnlyList<ParameterInfo> Parameters { get; }

    public Type? OptionsType =>
        field ??= Parameters.Select(parameter => parameter.ParameterType).FirstOrDefault(OptionInfo.IsOptionsRecord);

    public IReadOnlyList<OptionInfo> Options => field ??= OptionsType is null ? [] : OptionInfo.Of(OptionsType);

    /// <summary>
    /// The keys that the host reads on a step of this plugin, besides the common ones. Release 1.0.0 did not reserve
    /// "keep", so a plugin that has an option of that name goes on getting it.
    /// </summary>
    public IReadOnlyList<string> StepKeys =>
        field ??= [.. Kind.StepKeys.Where(key => key != "keep" || Options.All(option => option.Name != key))];

    public string Name => Declaration.Name;

    /// <summary>
    /// What results are keyed by: the declared version, or else the code itself, and the corrections that affect it.
    /// </summary>
    public string Identity { get; }

    /// <exception cref="InputException">An option is declared wrongly.</exception>
    public void CheckOptions()
    {
        var reservedNames = Kind.IsStep ? PluginKind.CommonKeys.Concat(StepKeys) : [];
        if (Options.FirstOrDefault(option => reservedNames.Contains(option.Name)) is { } reserved)
        {
            throw new InputException($"its option '{reserved.Name}' has a name that workflows reserve");
        }
    }
}
