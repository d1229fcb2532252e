using System.Numerics;
using CField.Numerics;

namespace CField.Testing;

/// <summary>
/// Checks a term as the solvers use it: its force against its energy, and the symmetries that it claims.
/// </summary>
public abstract class TermFixture : PluginFixture<ITerm>
{
    /// <summary>The atoms.</summary>
    protected virtual TermSetting Setting => new(Units.Rubidium87) { AxialLength = 0.3, MagneticMoment = 7 };

    /// <summary>The lattice. It is not square, so that a mix-up of x and y shows.</summary>
    protected virtual ModeBasis Basis => ModeBasis.Lattice(new(12, 10), 24, 16);

    /// <summary>The mean density of the trial fields, in 1/µm².</summary>
    protected virtual double Density => 30;

    private EquationTerm Term => Create().For(Setting).Tried(Basis.Box, Setting.Units);

    /// <summary>The force is δE/δψ*: along any change δψ of the field, dE = 2·Re⟨δψ|F⟩.</summary>
    [Test]
    public void Its_force_is_the_gradient_of_its_energy()
    {
        const double Nudge = 1e-5;
        var (field, change) = (TrialField(1), TrialField(2));
        double EnergyAt(double step) => Apply([.. field.Zip(change, (c, d) => c + step * d)], time: 1).Energy;

        var slope = (EnergyAt(Nudge) - EnergyAt(-Nudge)) / (2 * Nudge);
        var force = Apply(field, time: 1).Force;
        var allowed = 1e-6 * Size(force) * Size(change);
        Assert.That(
            2 * change.Zip(force, FieldEnergy.Dot).Sum(),
            Is.EqualTo(slope).Within(allowed),
            "The force is not δE/δψ*. Check the factors, and that E is summed times the area of a site."
        );
    }

    /// <summary>One that changes with time says so, or a sampler would take it for steady.</summary>
    [Test]
    public void Says_if_it_moves()
    {
        var field = TrialField(1);
        var changes = !Apply(field, time: 0).Force.SequenceEqual(Apply(field, time: 7.3).Force);
        Assert.That(Term.Moves || !changes, "The term changes with time, so it must break Symmetries.Time.");
    }

    /// <summary>One that depends on the place says so, or the gas would be taken for uniform.</summary>
    [Test]
    public void Says_if_it_depends_on_the_place()
    {
        var (sites, field) = (Basis.Sites!.Value, TrialField(1));
        var (x, y) = (5 * Basis.Box.Width / sites.Columns, 3 * Basis.Box.Height / sites.Rows);
        Complex[] Moved(Complex[] values) =>
            [.. values.Select((c, i) => c * Complex.FromPolarCoordinates(1, Basis.Kx[i] * x + Basis.Ky[i] * y))];

        var force = Apply(field, time: 1).Force;
        var shift = Size([.. Apply(Moved(field), time: 1).Force.Zip(Moved(force), Complex.Subtract)]);
        var says =
            Term.Breaks.HasFlag(Symmetries.Translation) || Term is PairTerm { Isolated: not (null or (false, false)) };
        Assert.That(says || shift <= 1e-9 * Size(force), "The term must break Symmetries.Translation.");
    }

    private static double Size(Complex[] values) => Math.Sqrt(values.Sum(value => FieldEnergy.Dot(value, value)));

    // A condensate with thermal ripples.
    private Complex[] TrialField(ulong seed)
    {
        var (basis, random) = (Basis, new RandomStream(seed, "term"));
        var field = new ModeField(
            basis,
            [.. basis.Energies.ToArray().Select(e => random.NextGaussianPair() / (1 + e))]
        );
        field.Amplitudes[basis.Zero] = Math.Sqrt(field.Norm());
        var scale = Math.Sqrt(Density * basis.Box.Area / field.Norm());
        return Array.ConvertAll(field.Amplitudes, c => scale * c);
    }

    private (double Energy, Complex[] Force) Apply(Complex[] field, double time)
    {
        using var plan = new CubicTerm<double>(new Dynamics(Basis, 0) { Units = Setting.Units, Terms = [Term] });
        var (packed, packedForce, force) = (plan.NewVector(), plan.NewVector(), new Complex[field.Length]);
        plan.Pack(field, packed);
        var energy = plan.ApplyTerms(packed, packedForce, time).Energy;
        plan.Unpack(packedForce, force);
        return (energy, force);
    }
}
