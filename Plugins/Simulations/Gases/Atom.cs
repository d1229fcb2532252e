using System.Globalization;
using static System.FormattableString;

namespace CField.Simulations;

/// <summary>An isotope that a workflow gives by its name or its mass.</summary>
/// <param name="Name">Its symbol and mass number.</param>
/// <param name="Mass">Its mass in u.</param>
/// <param name="ScatteringLength">In µm; null for isotopes that experiments tune with a Feshbach resonance.</param>
/// <param name="Moment">The magnetic moment in Bohr magnetons, for the strongly magnetic ones.</param>
internal sealed record Atom(string Name, double Mass, double? ScatteringLength, double? Moment = null)
{
    public const double Lightest = 0.001;
    public const double Heaviest = 1000;

    private const double BohrRadius = 5.29177210903e-5;

    private static readonly Atom[] Known =
    [
        new("Rb87", Units.Rubidium87.Mass, 100.4 * BohrRadius),
        new("Na23", 22.989769282, 54.5 * BohrRadius),
        new("K39", 38.963706486, null),
        new("Cs133", 132.905451961, null),
        new("Li7", 7.016003437, null),
        new("Cr52", 51.9405062, null, Moment: 6),
        new("Dy162", 161.9267984, null, Moment: 9.93),
        new("Dy164", 163.9291748, null, Moment: 9.93),
        new("Er166", 165.9302931, null, Moment: 6.98),
        new("Er168", 167.9323702, null, Moment: 6.98),
    ];

    /// <summary>The moment of the isotope that has just this mass. A stored gas knows no more of its atoms.</summary>
    public static double? MomentOf(Units units) =>
        Array.Find(Known, atom => Math.Abs(atom.Mass / units.Mass - 1) < 1e-6)?.Moment;

    public static Atom Named(string name)
    {
        if (Array.Find(Known, atom => atom.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return found;
        }

        if (
            name.EndsWith('u')
            && double.TryParse(name[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out var mass)
        )
        {
            return mass is >= Lightest and <= Heaviest
                ? new(name, mass, ScatteringLength: null)
                : throw new InputException(Invariant($"a mass must be from {Lightest} to {Heaviest} u"), "atom");
        }

        var nearest = Known.MaxBy(atom => atom.Likeness(name))!;
        var suggestion = nearest.Likeness(name) >= 2 ? $"; did you mean '{nearest.Name}'?" : ".";
        var names = string.Join(", ", Known.Select(atom => atom.Name));
        throw new InputException(
            $"there is no atom '{name}'{suggestion} The atoms are {names}; for any other, "
                + "give its mass as the atom, as in \"6.015 u\"",
            "atom"
        );
    }

    // Shared characters in any order, which also recognises 87Rb and Rb-87.
    private int Likeness(string name) =>
        Name.ToUpperInvariant().Intersect(name.ToUpperInvariant()).Sum(shared => char.IsLetter(shared) ? 2 : 1);
}
