using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// The error that a choice of the method leaves in each result, from the same study with that choice changed. The
/// change's own statistical error is added in quadrature, so that noise cannot hide it. A change of the spacing is
/// scaled to a doubling: an error that went as a² would be a third of that, but μ converges more slowly.
/// </summary>
[Plugin(
    "systematic-error",
    "Estimates each result's error from the spacing, the box or any other choice that 'vary' changes, as NAME_sys.",
    ResultsVersion = 1,
    Method = "A systematic error is the change in a result when the study is repeated with one choice changed."
)]
internal class SystematicError(SystematicError.Options options) : IStep
{
    // A box or a cutoff of another size may change the spacing by less than this factor.
    private const double LeastRatio = 1.15;

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var (own, varied) = Halves(inputs);
        var ratio = SpacingOf(varied[0]) / SpacingOf(own[0]);
        var isSpacing = ratio is > LeastRatio or < 1 / LeastRatio;
        var scale = isSpacing ? 3 / Math.Abs(ratio * ratio - 1) : 1;
        var result = new StepResult();
        foreach (
            var name in options.Values
                ?? [.. own.SelectMany(input => input.Result.Values).Select(value => value.Label.Heading).Distinct()]
        )
        {
            var (first, second) = (Find(own, name), Find(varied, name));
            var change = second.Estimate - first.Estimate;
            var noise = double.IsFinite(change.Error) ? change.Error : 0;
            result.Add(
                $"{first.Label.Heading}_sys",
                change.HasValue ? scale * double.Hypot(change.Value, noise) : change
            );
            if (options.Order is { } order)
            {
                // Richardson's extrapolation.
                var limit = first.Estimate - change / (Math.Pow(ratio, order) - 1);
                result.Add(
                    $"{first.Label.Heading}_limit",
                    isSpacing ? limit : Estimate.None("the spacing is not varied")
                );
            }
        }

        result.Notes.Add(
            isSpacing
                ? Invariant($"Errors from the spacing compare with a lattice {ratio:G2} times as coarse.")
                : $"Systematic errors are the changes from '{own[0].Step}' to '{varied[0].Step}'."
        );
        return result;
    }

    protected static double SpacingOf(StepInput input) => input.Find(Quantities.Spacing)?.Estimate.Value ?? double.NaN;

    /// <summary>The study, and its varied copy.</summary>
    protected virtual (List<StepInput> Own, List<StepInput> Varied) Halves(IReadOnlyList<StepInput> inputs) =>
        inputs.Count > 0 && inputs.Count % 2 == 0
            ? ([.. inputs.Take(inputs.Count / 2)], [.. inputs.Skip(inputs.Count / 2)])
            : throw new NotApplicableException(
                "it needs \"vary\", or in 'of' some steps and then their changed copies"
            );

    private static Quantity Find(IEnumerable<StepInput> inputs, string name) =>
        inputs.Select(input => input.Find(name)).FirstOrDefault(found => found is not null)
        ?? throw new InputException(
            $"both studies must give '{name}'.{Spelling.Suggest(name, inputs.SelectMany(input => input.Names()))}",
            "values"
        );

    internal sealed record Options
    {
        [Option("The names of the results; auto is all single numbers of the steps in 'of'.")]
        public IReadOnlyList<string>? Values { get; init; }

        [Option(
            "Also gives NAME_limit at zero spacing, for an error that goes as this power of it.",
            Min = 0.5,
            Max = 8,
            Added = true,
            NullIsOff = true
        )]
        public double? Order { get; init; }
    }
}

/// <summary>The same for results on two lattices, in any order.</summary>
[Plugin(
    "spacing-error",
    "Estimates each result's error from the lattice spacing, by comparing with a coarser lattice, as NAME_sys.",
    ResultsVersion = 1,
    Method = "The error from the lattice spacing is the change in each result when the spacing is doubled."
)]
internal sealed class SpacingError(SystematicError.Options options) : SystematicError(options)
{
    protected override (List<StepInput> Own, List<StepInput> Varied) Halves(IReadOnlyList<StepInput> inputs)
    {
        if (
            inputs.GroupBy(SpacingOf).OrderBy(lattice => lattice.Key).ToList() is not [var fine, var coarse]
            || double.IsNaN(fine.Key)
        )
        {
            throw new NotApplicableException("it needs results on two lattices of different spacing in 'of'");
        }

        return
            fine.First().Gas is { } gas
            && coarse.First().Gas is { } other
            && (gas.Coupling, gas.Units) != (other.Coupling, other.Units)
            ? throw new InputException(
                "the two lattices hold different atoms or couplings. Make one \"like\" the other",
                "of"
            )
            : ([.. fine], [.. coarse]);
    }
}
