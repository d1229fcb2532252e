using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>
/// The whole gas's energy and L_z in one sample, in working units. The atoms outside the c-field count by Hartree-Fock
/// theory, and turn with the frame in which they were in equilibrium. Vacuum noise is taken out.
/// </summary>
internal sealed class Energies(Sample sample)
{
    private static readonly ConditionalWeakTable<Trap, Grid<double>> StillPotentials = [];
    private static readonly Lock Potentials = new();

    private readonly Gas gas = sample.Gas;
    private readonly WholeGas whole = WholeGas.Of(sample);
    private readonly Grid<double> density = sample.TotalDensity();

    private double Cell => density.Dx * density.Dy;

    public double AngularMomentum(IReadOnlyList<double>? centre)
    {
        var (psi, about) = (sample.Field(), gas.OnGrid(centre));
        var offset = new Complex(about.X - gas.Box.Width / 2, about.Y - gas.Box.Height / 2);
        var ofField = sample.Current().Select((j, i) => (psi.Place(i) - offset).Cross(j)).Sum() * psi.Dx * psi.Dy;
        return ofField + whole.Turning.AngularMomentum;
    }

    public IEnumerable<(string Name, double Energy)> Parts()
    {
        var psi = sample.Field();
        var modes = gas.Periodic ? sample.Spectrum() : psi.ToModes(ModeBasis.OfGrid(psi.Box, psi.Columns, psi.Rows));
        var ofVacuum = gas.VacuumOccupation * modes.Basis.Energies.ToArray().Sum();
        yield return ("kinetic", modes.KineticEnergy() - ofVacuum + whole.KineticEnergy + whole.Turning.Energy);

        var inBox = Potential()?.Values.Zip(density.Values, (v, n) => v * n).Sum() * Cell ?? 0;
        yield return ("potential", inBox + (whole.Outside?.Atoms * whole.Outside?.MeanPotential ?? 0));
        if (gas.Coupling is not { } g)
        {
            yield break;
        }

        // With n_C = n − n_I, the I-region adds g·n_I·(2n_C + n_I), and likewise its mean field from any terms.
        var vacuum = sample.VacuumDensity();
        var quartic =
            psi.Values.Average(value => Math.Pow(value.Squared() - 2 * vacuum, 2) - 2 * vacuum * vacuum) * gas.Box.Area;
        double IRegion(int i) => gas.Cloud?.IRegionDensity?.Values[i] ?? gas.IRegionDensity;
        double WithIRegion(Func<int, double> meanField) =>
            density.Values.Select((n, i) => meanField(i) * (n - IRegion(i) / 2)).Sum() * Cell;
        yield return ("contact", g * quartic / 2 + WithIRegion(i => 2 * g * IRegion(i)));

        var first = gas.Terms.FirstOrDefault(term => term is not (LossTerm or RotationTerm));
        foreach (var (term, energy) in gas.Terms.Zip(sample.TermEnergies()).Where(pair => pair.First is not LossTerm))
        {
            var thermal =
                term is RotationTerm
                    ? -new[] { term }.Rotation(gas.Units, sample.Time ?? 0) * whole.Turning.AngularMomentum
                : ReferenceEquals(term, first)
                    ? WithIRegion(i => gas.Cloud?.MeanField?.Values[i] - 2 * g * IRegion(i) ?? gas.MuShift)
                : 0;
            yield return (term.Name, energy + thermal);
        }
    }

    // A potential serves one thread at a time.
    private Grid<double>? Potential()
    {
        if (gas.Trap is not { } trap)
        {
            return gas.Cloud?.Potential;
        }

        lock (Potentials)
        {
            Grid<double> Now(Trap own) => own.On(gas.Box, density.Columns, density.Rows, sample.Time ?? 0);
            return trap.Moves ? Now(trap) : StillPotentials.GetValue(trap, Now);
        }
    }
}
