using CField.Terms;
using CField.Testing;
using MathNet.Numerics;
using static CField.Tests.Terms.SomeTerms;

namespace CField.Tests.Terms;

/// <summary>Each term's energy and force, against plain transforms and integrals.</summary>
[Category("Kernel")]
internal sealed class TermForceTests
{
    // Wide and narrow vectors, odd sides, and a side with a large prime factor.
    private static readonly int[][] Sizes =
    [
        [32, 32],
        [24, 40],
        [20, 12],
        [9, 15],
        [17, 38],
    ];

    [TestCaseSource(nameof(Sizes))]
    public void All_terms_together_give_the_sum_of_their_plain_forms(int columns, int rows)
    {
        var basis = ModeBasis.Lattice(new(7, 5), columns, rows);
        var random = new RandomStream(1, "field");
        var field = OnSites(basis, (_, _) => 2 * random.NextGaussianPair());
        var dipolar = (PairTerm)DipolarPlugin(0.08, 0.3, 50).Bound();
        EquationTerm[] terms =
        [
            dipolar,
            RotationPlugin(0.4).Bound(),
            LocalPlugin("0.01*(2 + x - y/2)*n^2").Bound(),
            Stiff(0.03).AsPlugin().Bound(),
            Drifting(0.7).AsPlugin().Bound(),
        ];

        var psi = field.ToGrid(columns, rows);
        var density = psi.Map(value => (Complex)FieldEnergy.Dot(value, value));
        var pair = Filtered(density, basis, dipolar.Interaction);
        var (px, py) = (Filtered(psi, basis, (kx, _) => kx), Filtered(psi, basis, (_, ky) => ky));
        var (energy, force) = (0.0, new Complex[psi.Values.Length]);
        for (var i = 0; i < force.Length; i++)
        {
            var (x, y, n) = (i % columns * psi.Dx - 3.5, i / columns * psi.Dy - 2.5, density.Values[i].Real);
            var linear = -0.4 * (x * py[i] - y * px[i]) - 0.7 * px[i];
            var (quadratic, stiff) = (pair[i].Real + 0.02 * (2 + x - y / 2) * n, 0.03 * Math.Pow(n, 1.5));
            force[i] = linear + (quadratic + 2.5 * stiff) / Rubidium.Nanokelvin * psi.Values[i];
            energy += FieldEnergy.Dot(psi.Values[i], linear) + n * (quadratic / 2 + stiff) / Rubidium.Nanokelvin;
        }

        var expected = (psi with { Values = force }).ToModes(basis).Amplitudes;
        AssertForce<double>(field, terms, energy * psi.Dx * psi.Dy, expected, 1e-12);
        AssertForce<float>(field, terms, energy * psi.Dx * psi.Dy, expected, 1e-5);
    }

    // The three-dimensional kernel g_dd·(3cos²θ − 1), averaged over the layer's density exp(−k_z²·l²/2).
    [TestCase(0.7, -1.1, 0)]
    [TestCase(3, 2, 50)]
    [TestCase(120, 40, 90)]
    public void The_dipolar_interaction_is_the_integral_over_the_layer(double kx, double ky, double degrees)
    {
        var (sin, cos) = Math.SinCos(degrees * Math.PI / 180);
        double AlongZ(double kz) =>
            (3 * Math.Pow(kx * sin + kz * cos, 2) / (kx * kx + ky * ky + kz * kz) - 1) * Math.Exp(-kz * kz * 0.09 / 2);

        var expected = 0.08 * 0.3 / Math.Sqrt(2 * Math.PI) * Integrate.GaussLegendre(AlongZ, -30, 30, 1024);
        var term = (PairTerm)DipolarPlugin(0.08, 0.3, degrees).Bound();
        Assert.That(term.Interaction(kx, ky) / Rubidium.Nanokelvin, Is.EqualTo(expected).Within(1e-10));
    }

    // Dysprosium-164 has a_dd = 130.7 Bohr radii: Chomaz et al., Rep. Prog. Phys. 86, 026401 (2023).
    [Test]
    public void An_atoms_own_moment_gives_its_dipolar_length()
    {
        var setting = new TermSetting(new(163.929)) { MagneticMoment = 9.93, AxialLength = 0.25 };
        var coupling = ((PairTerm)new Dipolar(new()).For(setting)).Interaction(0, 0) / 2 / setting.Units.Nanokelvin;
        Assert.That(coupling * 0.25 / Math.Sqrt(8 * Math.PI) / 5.29177e-5, Is.EqualTo(130.7).Within(0.2));
    }

    // A Gaussian cloud of radius σ has E = (N²/2)·∫ U(k)·exp(−k²σ²) d²k/(2π)².
    [TestCase(0, 12, 12)]
    [TestCase(50, 12, 16)]
    public void An_isolated_cloud_feels_no_images(double degrees, double width, double height)
    {
        var basis = ModeBasis.Lattice(new(width, height), 48, 64);
        var cloud = OnSites(basis, (x, y) => Math.Exp(-(x * x + y * y) / 4));
        double Energy(bool isolated)
        {
            var terms = new[] { DipolarPlugin(0.08, 0.3, degrees, isolated).Bound() };
            using var energy = new FieldEnergy(new Dynamics(basis, 0) { Terms = terms });
            return energy.Of(cloud.Amplitudes) - cloud.KineticEnergy();
        }

        var term = (PairTerm)DipolarPlugin(0.08, 0.3, degrees).Bound();
        double OnRing(double k) => (term.Interaction(k, 0) + term.Interaction(0, k)) / 2 * k * Math.Exp(-k * k);
        var exact =
            Math.Pow(cloud.Norm(), 2)
            / (4 * Math.PI)
            * Integrate.GaussLegendre(OnRing, 0, 8, 128)
            / Rubidium.Nanokelvin;

        // What remains is the curvature of the far images' potential across the cloud.
        var periodic = Math.Abs(Energy(isolated: false) / exact - 1);
        Assert.That(periodic, Is.GreaterThan(2e-3));
        Assert.That(Energy(isolated: true) / exact, Is.EqualTo(1).Within(1.5e-4));
    }

    [Test]
    public void A_field_term_is_tried_for_what_it_breaks()
    {
        const Symmetries Tried = Symmetries.Translation | Symmetries.Galilean;
        var placed = new FieldTerm(sites =>
            (psi, _, force) =>
            {
                force[sites.X.Length + 1] = psi[sites.X.Length + 1];
                return 0;
            }
        );
        var leaking = new FieldTerm(_ =>
            (psi, _, force) =>
            {
                force[0] = Complex.ImaginaryOne * psi[0];
                return 0;
            }
        );
        Assert.That(Stiff(1).AsPlugin().Bound().Breaks & Tried, Is.EqualTo(Symmetries.None));
        Assert.That(Drifting(1).AsPlugin().Bound().Breaks & Tried, Is.EqualTo(Symmetries.Galilean));
        Assert.That(placed.AsPlugin().Bound().Breaks & Tried, Is.EqualTo(Symmetries.Translation));
        Assert.That(
            () => leaking.AsPlugin().Bound(),
            Throws.TypeOf<InputException>().With.Message.Contains("conserve")
        );
    }

    private static void AssertForce<T>(
        ModeField field,
        EquationTerm[] terms,
        double energy,
        Complex[] force,
        double error
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var plan = new CubicTerm<T>(new Dynamics(field.Basis, 0.1) { Terms = terms });
        var (packed, result, actual) = (plan.NewVector(), plan.NewVector(), field.Copy());
        plan.Pack(field.Amplitudes, packed);
        Assert.That(plan.ApplyTerms(packed, result, time: 0).Energy / energy, Is.EqualTo(1).Within(10 * error));
        plan.Unpack(result, actual.Amplitudes);
        Assert.That(Conservative.Trajectories.Distance(actual, new(field.Basis, force)), Is.LessThan(error));
    }
}

internal sealed class DipolarConforms : TermFixture
{
    protected override ITerm Create() => DipolarPlugin(0.08, 0.3, 50);
}

internal sealed class IsolatedDipolarConforms : TermFixture
{
    protected override ITerm Create() => new Dipolar(new() { Tilt = 1, Isolated = true });
}

internal sealed class RotationConforms : TermFixture
{
    protected override ITerm Create() => RotationPlugin(0.3);
}

internal sealed class LocalEnergyConforms : TermFixture
{
    protected override ITerm Create() => LocalPlugin("n^2*log(n/30)*exp(-x^2/20) + sin(t + y)*n^2.5/(1 + sqrt(n))");
}
