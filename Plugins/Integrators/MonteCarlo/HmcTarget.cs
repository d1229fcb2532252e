using System.Numerics;

namespace CField.Integrators;

/// <summary>
/// What hybrid Monte Carlo needs to know of the distribution that it samples, of one gas or of a mixture.
/// </summary>
internal sealed class HmcTarget : IDisposable
{
    private readonly Dynamics dynamics;
    private readonly HmcTuning tuning;
    private readonly CubicTerm<double>[] terms;
    private readonly FieldMeter<double>? meter;
    private readonly FieldEnergy? ofMixture;
    private readonly ArraySegment<double> packed;
    private readonly Link[] links;
    private HmcScales[] scales = [];

    public HmcTarget(Dynamics dynamics, HmcTuning tuning)
    {
        (this.dynamics, this.tuning, links) = (dynamics, tuning, dynamics.Links());
        terms = [.. dynamics.Parts().Select(part => new CubicTerm<double>(part))];
        packed = terms[0].NewVector();
        (meter, ofMixture) = IsMixture
            ? ((FieldMeter<double>?)null, new FieldEnergy(dynamics))
            : (new(dynamics, terms[0]), null);
    }

    public bool IsMixture => dynamics.Components.Count > 0;

    public double LeastPotential => terms[0].PotentialRange(0).Least;

    /// <summary>The scales of each component, for the gas's reservoir or else for the components' own.</summary>
    public HmcScales[] ScalesFor(Reservoir reservoir)
    {
        HmcScales Of(Dynamics part, int a)
        {
            var own = IsMixture ? part.Reservoir!(0) : reservoir;
            if (scales.ElementAtOrDefault(a) is { } known && known.Reservoir == own)
            {
                return known;
            }

            var (joined, pace) = (links.Of(a).ToList(), dynamics.Pace(a));
            var partners = (
                joined.Sum(link => link.Coupling) / pace,
                joined.Sum(link => Math.Abs(link.Tunnelling)) / pace
            );
            return new(part, own, tuning, terms[a].PotentialRange(0), partners);
        }

        return scales = [.. dynamics.Parts().Select(Of)];
    }

    /// <summary>
    /// N_C and E_C. A mixture has no one μ, so its energy is E_C − Σ μ_a·N_a, and its reservoir has μ = 0.
    /// </summary>
    public Invariants Measure(Complex[] amplitudes)
    {
        if (meter is not null)
        {
            terms[0].Pack(amplitudes, packed);
            return meter.Measure(packed, 0);
        }

        var field = new ModeField(dynamics.Basis, amplitudes);
        var bound = dynamics.Components.Select(
            (part, a) => dynamics.Pace(a) * part.Reservoir!(0).ChemicalPotential * field.Component(a).Norm()
        );
        return new(field.Norm(), ofMixture!.Of(amplitudes) - bound.Sum(), Quartic: 0, Coupling: 0);
    }

    /// <summary>
    /// Metropolis turns of each component's overall phase, which trajectories move very slowly. Only tunnelling feels
    /// them.
    /// </summary>
    public void TurnPhases(Complex[] amplitudes, double temperature, Random random)
    {
        var modes = dynamics.Basis.OfComponent.Count;
        for (var a = 0; a < dynamics.Components.Count; a++)
        {
            // E = −2·Re(z·e^{iθ}), with z = Σ_b J·⟨ψ_b|ψ_a⟩.
            var overlap = Complex.Zero;
            foreach (var link in links.Of(a).Where(link => link.Tunnelling != 0))
            {
                for (var i = 0; i < modes; i++)
                {
                    overlap +=
                        link.Tunnelling * Complex.Conjugate(amplitudes[link.B * modes + i]) * amplitudes[a * modes + i];
                }
            }

            // The width depends on |z| alone, which the turn leaves as it is.
            var width = Math.Min(Math.PI, 2 * Math.Sqrt(temperature / overlap.Magnitude));
            var turn = Complex.FromPolarCoordinates(1, width * (2 * random.NextDouble() - 1));
            var change = -2 * (overlap * (turn - 1)).Real;
            if (random.NextDouble() < Math.Exp(-change / temperature))
            {
                foreach (ref var c in amplitudes.AsSpan(a * modes, modes))
                {
                    c *= turn;
                }
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(terms, term => term.Dispose());
        ofMixture?.Dispose();
    }
}
