namespace CField.Numerics;

/// <summary>The options of a step that compares two components of a mixture.</summary>
public record PairOptions
{
    /// <summary>Their names, for <see cref="Mixtures.Pair"/>.</summary>
    [Option("The names of two components of a mixture; auto is the first two.", Count = 2, Added = true)]
    public IReadOnlyList<string>? Between { get; init; }
}
