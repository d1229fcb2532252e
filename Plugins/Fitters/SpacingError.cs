using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// The error that a lattice's spacing leaves in each result, from the same gas on a coarser lattice. It is the change
/// on doubling the spacing. An error that went as a² would be a third of that, but μ converges more slowly.
/// The change's own statistical error is added in quadrature, so that noise cannot hide it.
/// </summary>
[Plugin(
    "spacing-error",
    "Estimates each result's error from the lattice spacing, by comparing with a coarser lattice, as NAME_sys.",
    ResultsVersion = 1,
    Method = "The error from the lattice spacing is the change in each result when the spacing is doubled."
)]
internal sealed class SpacingError(SpacingError.Options options) : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var lattices = inputs
            .GroupBy(input => input.Find(Quantities.Spacing)?.Estimate.Value ?? double.NaN)
            .OrderBy(lattice => lattice.Key)
            .ToList();
        if (lattices is not [var fine, var coarse] || double.IsNaN(fine.Key))
        {
            throw new NotApplicableException("it needs results on two lattices of different spacing in 'of'");
        }

        // A step of another size is scaled to a doubling, as a².
        var ratio = coarse.Key / fine.Key;
        var toDoubling = 3 / (ratio * ratio - 1);
        var result = new StepResult();
        foreach (var name in options.Values)
        {
            var (first, second) = (Find(fine, name), Find(coarse, name));
            var change = second.Estimate - first.Estimate;
            var noise = double.IsFinite(change.Error) ? change.Error : 0;
            var error = change.HasValue ? toDoubling * double.Hypot(change.Value, noise) : change;
            result.Add($"{first.Label.Heading}_sys", error);
        }

        result.Notes.Add(Invariant($"Errors from the spacing compare with a lattice {ratio:G2} times as coarse."));
        return result;
    }

    private static Quantity Find(IEnumerable<StepInput> inputs, string name) =>
        inputs.Select(input => input.Find(name)).FirstOrDefault(found => found is not null)
        ?? throw new InputException(
            $"both lattices must give '{name}'.{Spelling.Suggest(name, inputs.SelectMany(input => input.Names()))}",
            "values"
        );

    internal sealed record Options
    {
        [Option("The names of the results.")]
        public required IReadOnlyList<string> Values { get; init; }
    }
}
