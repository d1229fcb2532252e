namespace CField.Numerics;

/// <summary>What measurements need to know about a gas that may be in a trap.</summary>
public static class TrapViews
{
    /// <summary>Refuses a gas in an external potential, for a measurement that assumes a uniform one.</summary>
    /// <param name="gas">The gas.</param>
    /// <param name="instead">The measurement to use in a trap.</param>
    /// <exception cref="NotApplicableException">The gas has a potential.</exception>
    public static void RequireUniform(this Gas gas, string instead) => gas.Require(Assumptions.Uniform, instead);

    /// <summary>
    /// The total density in 1/µm²: |ψ|² + n_I, or an image's values. With a potential it lies on the grid of
    /// <see cref="Gas.Cloud"/>. <see cref="WholeGas"/> has the atoms outside the box.
    /// </summary>
    /// <exception cref="NotApplicableException">The sample is an image of something else.</exception>
    public static Grid<double> TotalDensity(this Sample sample) => sample.Shared(nameof(TotalDensity), () =>
        {
            if (sample.Image is { } image)
            {
                return sample.Shows switch
                {
                    ImageKind.Density or ImageKind.MeasuredDensity => image,
                    ImageKind.OpticalDensity => throw new NotApplicableException(
                        "it needs atoms, and these images are optical density. Give 'images' a 'crossSection'"
                    ),
                    _ => throw new NotApplicableException(
                        "it needs the density in the plane, which these images are not"
                    ),
                };
            }

            if (sample.Gas.Components.Count > 0)
            {
                var each = sample.Gas.Components.Select((_, a) => sample.Component(a).TotalDensity());
                return each.Aggregate(
                    (sum, next) => sum with { Values = [.. sum.Values.Zip(next.Values, (a, b) => a + b)] }
                );
            }

            var cloud = sample.Gas.Cloud;
            var field = cloud is null ? sample.Field() : sample.Field(cloud.Potential.Columns, cloud.Potential.Rows);
            var vacuum = sample.VacuumDensity();
            var density = field.Map(psi => FieldEnergy.Dot(psi, psi) - vacuum);
            var iRegion = cloud?.IRegionDensity;
            iRegion = iRegion is null || sample.Gas.IsAtRest() ? iRegion : Riding.Moved(iRegion, sample.Displacement());
            for (var i = 0; i < density.Values.Length; i++)
            {
                density.Values[i] += iRegion?.Values[i] ?? sample.Gas.IRegionDensity;
            }

            return density;
        });

    /// <summary>The part of ⟨|ψ|²⟩ that is <see cref="Gas.VacuumOccupation"/>, and no atoms, in 1/µm².</summary>
    public static double VacuumDensity(this Sample sample) =>
        sample.Gas.VacuumOccupation * (sample.Modes?.Basis.Count ?? 0) / sample.Gas.Box.Area;

    /// <summary>Whether the gas is in equilibrium or in its ground state, so its cloud stays as described.</summary>
    public static bool IsAtRest(this Gas gas) => gas.Stationary || !gas.HasTime;

    /// <summary>
    /// The trap in which a cloud was made, as a lone atom sees it, beyond the box too; null if that had no potential.
    /// </summary>
    public static Trap? FirstTrap(this Gas gas, StepInput? source)
    {
        while (source?.Upstream is [{ Gas: { Cloud: not null } or { Components.Count: > 0 } } earlier])
        {
            source = earlier;
        }

        var terms = source?.Gas?.Terms ?? [];
        if (terms.OfType<ComponentPotential>().FirstOrDefault(one => one.Component == gas.Name) is var (shared, own))
        {
            return new([.. shared, .. own], gas.Units);
        }

        List<IPotential> parts = [.. source?.Methods.OfType<IPotential>() ?? []];
        return parts.Count == 0 ? null : new Trap(parts, gas.Units).InVacuum(terms);
    }

    /// <summary>The middle of the box, in the positions that tables and pictures use.</summary>
    public static (double X, double Y) Middle(this Gas gas) =>
        (gas.Origin().X + gas.Box.Width / 2, gas.Origin().Y + gas.Box.Height / 2);

    /// <summary>A position as an option gives it, in µm from the grid's first point. Null is the middle.</summary>
    /// <exception cref="InputException">It lies outside the box.</exception>
    public static (double X, double Y) OnGrid(this Gas gas, IReadOnlyList<double>? centre)
    {
        var (left, bottom) = gas.Origin();
        var (x, y) = centre is null ? gas.Middle() : (centre[0], centre[1]);
        var (right, top) = (left + gas.Box.Width, bottom + gas.Box.Height);
        if (x < left || x > right || y < bottom || y > top)
        {
            var range = FormattableString.Invariant($"x from {left:G4} to {right:G4}, y from {bottom:G4} to {top:G4}");
            throw new InputException($"the centre lies outside the box, which has {range} um", nameof(centre));
        }

        return (x - left, y - bottom);
    }
}
