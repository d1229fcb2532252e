using static System.FormattableString;

namespace CField.Numerics;

/// <summary>
/// Notices a gas that falls in on itself. A lattice stops the fall at its own spacing a, and would go on with numbers
/// that mean nothing. A well of depth U has the width 1/√U, so one deeper than 1.5/a² is no longer resolved.
/// </summary>
public static class Collapse
{
    private const double Unresolved = 1.5;
    private const double Threatening = 0.1;

    /// <summary>Whether the gas attracts itself enough to be watched closely.</summary>
    public static bool Threatens(Dynamics dynamics, TermMeasure terms) => Depth(dynamics, terms) > Threatening;

    /// <summary>Ends a run whose gas has collapsed.</summary>
    /// <param name="dynamics">The equation.</param>
    /// <param name="terms">What its terms amount to in the field.</param>
    /// <param name="atoms">N_C.</param>
    /// <param name="time">The time in working units, if there is one.</param>
    /// <exception cref="StepFailedException">It has.</exception>
    public static void Refuse(Dynamics dynamics, TermMeasure terms, double atoms, double? time)
    {
        if (!(Depth(dynamics, terms) > Unresolved))
        {
            return;
        }

        var (basis, units) = (dynamics.Basis, dynamics.Units);
        var names = dynamics.Terms.Where(term => term is not (LossTerm or RotationTerm)).Select(term => term.Name);
        var when = time is null ? "" : Invariant($" by t = {time * units.Millisecond:G3} ms");
        var isUniform =
            dynamics.Trap is null
            && !dynamics.Terms.Any(term => term.Moves || term.Breaks.HasFlag(Symmetries.Translation));
        var instability = isUniform
            ? new UniformTerms(dynamics.Coupling, dynamics.Terms, basis.Box, units).Instability(
                basis,
                atoms / basis.Box.Area
            )
            : null;
        throw new StepFailedException(
            $"The gas collapses{when}: the attraction of '{string.Join("' and '", names.Distinct())}' pulls it down to "
                + $"the lattice's spacing. {instability}{(instability is null ? "" : " ")}"
                + "Use fewer atoms, less attraction or more repulsion. If a narrow state is stable here, it needs a "
                + "finer 'spacing'."
        );
    }

    private static double Depth(Dynamics dynamics, TermMeasure terms) =>
        terms.Attraction * dynamics.Basis.Box.Area / dynamics.Basis.Count;
}
