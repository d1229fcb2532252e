using static System.FormattableString;

namespace CField.Observables;

/// <summary>How a gas's container can move without pushing it.</summary>
/// <param name="Gas">The gas.</param>
/// <param name="OpenX">Whether the gas runs through the box along x.</param>
/// <param name="OpenY">Likewise along y.</param>
internal sealed record Container(Gas Gas, bool OpenX, bool OpenY)
{
    // A cloud whose r²·n has a harmonic of this size drags about its square as it turns.
    private const double MostDeformation = 0.07;
    private const int HighestHarmonic = 6;

    /// <summary>The cloud's centre, from the middle of the box.</summary>
    public Complex Centre { get; private init; }

    public bool Turns => !OpenX && !OpenY;

    public Inertia Inertia => field ??= new(Gas, Centre);

    /// <exception cref="NotApplicableException">No definition applies to the gas.</exception>
    public static Container Of(Gas gas, StepInput? source)
    {
        if (gas is not ({ Stationary: true, Temperature: > 0 } or { HasTime: false, Temperature: 0 }))
        {
            throw NotDefined("it is defined for a gas at rest, from 'equilibrium' or 'ground-state'");
        }

        if (gas.Cloud is not { CFieldDensity: { } cField } cloud)
        {
            return new(gas, OpenX: true, OpenY: true);
        }

        if (gas is { Lattice: null, Temperature: > 0 })
        {
            throw NotDefined("in a potential it needs the lattice model");
        }

        var trap = gas.FirstTrap(source) ?? new Trap([], gas.Units).InVacuum(gas.Terms);
        var level = Math.Max(gas.ChemicalPotential ?? 0, cloud.Potential.Values.Min()) + gas.Temperature!.Value / 2;
        var (holdsX, holdsY) = trap.Confines(gas.Box, level);
        if (!holdsX || !holdsY)
        {
            return new(gas, !holdsX, !holdsY);
        }

        // The square of the density, so that neither the thin wings nor the box's corners count.
        var weights = cField.Values.Select((n, i) => Math.Pow(n + (cloud.IRegionDensity?.Values[i] ?? 0), 2)).ToList();
        Complex Mean(Func<Complex, Complex> quantity) =>
            weights.Select((weight, i) => weight * quantity(cField.Place(i))).Aggregate(Complex.Add) / weights.Sum();
        var centre = Mean(z => z);
        Complex Harmonic(int order) =>
            Mean(z => Complex.FromPolarCoordinates((z - centre).Squared(), order * (z - centre).Phase));
        var deformation =
            Enumerable.Range(2, HighestHarmonic - 1).Max(order => Harmonic(order).Magnitude) / Harmonic(0).Real;
        return deformation < MostDeformation
            ? new(gas, OpenX: false, OpenY: false) { Centre = centre }
            : throw NotDefined(
                Invariant(
                    $"the cloud is {100 * deformation:F0}% out of round, so even a pure superfluid would follow its walls as "
                ) + "they turn, and no definition applies. Use 'central-g1' with 'nelson-kosterlitz'"
            );
    }

    private static NotApplicableException NotDefined(string reason) => new(reason) { IsMismatch = true };
}
