namespace CField.Tests.Extension;

/// <summary>Motions that are known exactly, run as a user would run them.</summary>
internal sealed class ExactMotionTests : ExperimentFixture
{
    private const double Omega = 2 * Math.PI * 0.04;

    [TestCase("lattice")]
    [TestCase("projected")]
    public void In_a_round_trap_the_centre_swings_at_omega_and_the_size_at_twice_that(string model)
    {
        Run(
            $$"""
            "gas": { "use": "ground-state", "atoms": 400, "g": 0.15, "model": "{{model}}", "box": "22 um",
                     "potential": { "use": "harmonic", "frequency": "40 Hz" } },
            "shots": { "use": "experiment", "of": "gas", "interval": "1 ms", "stages": [
              { "do": { "use": "kick", "velocity": ["0.2 um/ms", "0 um/ms"] } }, { "duration": "25 ms", "g": 0.2 } ] },
            "cloud": { "use": "moments", "of": "shots" }
            """
        );
        var cloud = Read("cloud");
        var (times, size) = (cloud["t_ms"], cloud["r2_um2"]);
        Assert.That(Text("cloud"), Does.StartWith("t_ms,x_um,y_um,r2_um2"));
        Assert.That(cloud["x_um"], Is.EqualTo(times.Select(t => 0.2 / Omega * Math.Sin(Omega * t))).Within(5e-4));

        // ⟨r²⟩ = E/ω² + A·cos 2ωt. The kick adds v²/2 to E, and the new g adds ΔE_int = (1/3)·E_int of an atom.
        var interaction = Read("../summary")["E_interaction_nK"][0] / Nanokelvin / 3;
        var rise = (interaction + Math.Pow(0.2 * Millisecond, 2) / 2) / Math.Pow(Omega * Millisecond, 2);
        Assert.That(
            size,
            Is.EqualTo(times.Select(t => size[0] + rise * (1 - Math.Cos(2 * Omega * t)))).Within(0.003 * rise)
        );
    }

    [Test]
    public void The_centre_follows_a_trap_that_is_ramped_aside_while_g_is_ramped()
    {
        Run(
            """
            "gas": { "use": "ground-state", "atoms": 400, "box": "22 um",
                     "potential": { "use": "harmonic", "frequency": "40 Hz" } },
            "shots": { "use": "experiment", "of": "gas", "interval": "1.5 ms", "stages": [
              { "duration": "2 ms" },
              { "duration": "22 ms", "ramp": "10 ms", "g": 0.1,
                "potential": { "use": "harmonic", "frequency": "40 Hz", "centre": ["0 um", "1 um"] } } ] },
            "cloud": { "use": "moments", "of": "shots" }
            """
        );

        // An oscillator whose centre starts to move at unit speed is at t − sin(ωt)/ω.
        static double Response(double t) => t > 0 ? t - Math.Sin(Omega * t) / Omega : 0;
        var cloud = Read("cloud");
        Assert.That(
            cloud["y_um"],
            Is.EqualTo(cloud["t_ms"].Select(t => (Response(t - 2) - Response(t - 12)) / 10)).Within(1e-3)
        );
        Assert.That(cloud["width_x_um"].Min(), Is.LessThan(0.93 * cloud["width_x_um"][0]));
    }

    [Test]
    public void Cold_sound_follows_Bogoliubov_and_does_not_decay()
    {
        var result = Run(
            $$"""
            {{Uniform("12 um", "0.75 um")}},
            "shots": { "use": "experiment", "of": "gas", "frames": 256, "stages": [{
              "do": { "use": "imprint", "phase": "0.002*(cos(2*pi*x/12) + cos(2*pi*(x + y)/12) + cos(4*pi*y/12))" },
              "crossings": 12 }] },
            "sound": { "use": "dynamic-structure-factor", "of": "shots", "harmonics": 2 }
            """
        );
        var dispersion = Read("sound-dispersion");
        var energies = dispersion["k_per_um"].Select(k => k * k / 2).ToList();
        Assert.That(energies, Has.Count.EqualTo(3));
        Assert.That(
            dispersion["omega_0_per_ms"],
            Is.EqualTo(energies.Select(e => Math.Sqrt(e * (e + 2)) / Millisecond)).Within(0.3).Percent
        );
        Assert.That(result.Warnings(), Is.Empty);
        Assert.That(dispersion["Gamma_per_ms"], Is.All.InRange(-1e-3, 1e-3));
    }

    [Test]
    [Category("Validation")]
    public void Thermal_sound_has_the_width_that_its_damping_gives_and_the_weight_of_equipartition()
    {
        var result = Run(
            $$"""
            {{Uniform("8 um", "1 um")}},
            "shots": { "use": "experiment", "of": "gas", "shots": 12, "frames": 1200, "stages": [
              { "crossings": 200, "damping": 0.05, "temperature": "5 nK" }] },
            "sound": { "use": "dynamic-structure-factor", "of": "shots", "harmonics": 1, "window": 128 }
            """
        );

        // A phonon's energy decays at the rate 2γ·(ε + g·n), and S(k) = 2T/(ε + 2g·n).
        var (energy, dispersion) = (Math.Pow(2 * Math.PI / 8, 2) / 2, Read("sound-dispersion"));
        AssertNear(result.Value("c"), Math.Sqrt(energy / 2 + 1) / Millisecond, largestError: 0.005);
        AssertNear(result.Value("Gamma"), 2 * 0.05 * (energy + 1) / Millisecond, largestError: 0.08);
        Assert.That(dispersion["S_k"][0], Is.EqualTo(2 * 5 / Nanokelvin / (energy + 2)).Within(10).Percent);

        static void AssertNear(Estimate found, double exact, double largestError)
        {
            Assert.That(found.Error, Is.LessThan(largestError * exact));
            Assert.That(found.Value, Is.EqualTo(exact).Within(3.5 * found.Error));
        }
    }

    [Test]
    public void A_wide_vortex_pair_moves_at_one_over_its_size_and_crosses_the_seam()
    {
        const double Side = 48;
        var result = Run(
            $$"""
            {{Uniform("48 um")}},
            "shots": { "use": "experiment", "of": "gas", "interval": "5 ms", "stages": [{
              "do": { "use": "add-vortices",
                "vortices": [{ "at": ["44 um", "29.1 um"] }, { "at": ["44 um", "19.1 um"], "charge": -1 }] },
              "duration": "150 ms" }] },
            "tracks": { "use": "vortex-tracks", "of": "shots" },
            "energy": { "use": "kinetic-spectra", "of": "shots" }
            """
        );
        var tracks = Read("tracks");
        double[] Of(string column, int charge) =>
            [.. tracks[column].Where((_, row) => tracks["charge"][row] == charge)];
        var size = Of("y_um", 1).Average() - Of("y_um", -1).Average();
        var speed = Slope(Of("t_ms", 1), [.. Of("x_um", 1).Select(x => x < 40 ? x + Side : x)]) * Millisecond;

        // The periodic images cancel to order d³/L⁴, and the phase that joins up across the box adds a mean flow.
        Assert.That(result.Value("N_tracks").Value, Is.EqualTo(2));
        Assert.That(size, Is.EqualTo(10).Within(0.3));
        Assert.That(speed, Is.EqualTo(1 / size + Math.PI * size / (Side * Side)).Within(2).Percent);
        var energy = Read("energy-series");
        Assert.That(energy["E_compressible_nK"].Max(), Is.LessThan(0.01 * energy["E_incompressible_nK"].Min()));
    }

    [Test]
    public void A_vortex_in_a_disc_circles_with_its_image()
    {
        Run(
            """
            "gas": { "use": "ground-state", "chemicalPotential": "5.58 nK", "g": 0.01, "box": "40 um",
                     "spacing": "0.5 um", "potential": { "use": "disc", "radius": "18 um", "height": "40 nK" } },
            "shots": { "use": "experiment", "of": "gas", "interval": "10 ms", "stages": [
              { "do": { "use": "add-vortices", "vortices": [{ "at": ["7 um", "0 um"] }] }, "duration": "300 ms" }] },
            "tracks": { "use": "vortex-tracks", "of": "shots" },
            "energy": { "use": "kinetic-spectra", "of": "shots" }
            """
        );
        var (tracks, gas) = (Read("tracks"), Read("../summary"));
        double[] radii = [.. tracks["x_um"].Zip(tracks["y_um"], double.Hypot)];
        var rate = Slope(tracks["t_ms"], [.. tracks["y_um"].Zip(tracks["x_um"], Math.Atan2)]) * Millisecond;

        // R is the radius of a sharp disc with the same atoms and density.
        var squaredRadius = gas["N"][0] / (Math.PI * 5.58 / Nanokelvin / 0.01);
        Assert.That(tracks["track"], Is.All.Zero);
        Assert.That(radii, Is.All.EqualTo(7).Within(0.1));
        Assert.That(rate, Is.EqualTo(1 / (squaredRadius - Math.Pow(radii.Average(), 2))).Within(3).Percent);
        var energy = Read("energy-series");
        Assert.That(energy["E_compressible_nK"].Max(), Is.LessThan(0.005 * energy["E_incompressible_nK"].Min()));
    }

    [Test]
    public void Damping_at_zero_temperature_fills_the_gas_up_to_its_chemical_potential([Values(0, 8)] int ramp)
    {
        Run(
            $$"""
            {{Uniform("4 um")}},
            "shots": { "use": "experiment", "of": "gas", "interval": "1 ms", "stages": [
              { "chemicalPotential": "11 nK", "damping": 1e-9 },
              { "duration": "12 ms", "ramp": "{{ramp}} ms", "damping": 0.05 }] },
            "atoms": { "use": "condensate", "of": "shots", "series": true }
            """
        );

        // dn/dt = 2γ(t)·(μ − g·n)·n is logistic in ∫γ dt.
        var (series, mu) = (Read("atoms"), 11 / Nanokelvin);
        double Dose(double t) => 0.05 * (t < ramp ? t * t / (2 * ramp) : t - ramp / 2.0) / Millisecond;
        var expected = series["t_ms"].Select(t => 1600 * mu / (1 + (mu - 1) * Math.Exp(-2 * mu * Dose(t))));
        Assert.That(series["N_C"], Is.EqualTo(expected).Within(0.1).Percent);
    }

    [Test]
    public void Vacuum_noise_is_subtracted_again_and_makes_pairs_after_a_quench_of_g()
    {
        Run(
            """
            "gas": { "use": "ground-state", "density": "1000 /um^2", "g": 0, "box": "8 um", "spacing": "1 um" },
            "shots": { "use": "experiment", "of": "gas", "shots": 48, "interval": "1.5 ms", "stages": [
              { "do": "vacuum-noise", "g": 0.001, "duration": "1.5 ms" }] },
            "modes": { "use": "occupation", "of": "shots" }
            """
        );

        // n_k = (g·n/ω)²·sin² ωt. The first ring holds as many modes at 2π/L as at √2 times that.
        static double Pairs(double energy) =>
            Math.Pow(Math.Sin(Math.Sqrt(energy * (energy + 2)) * 1.5 / Millisecond), 2) / (energy * (energy + 2));
        var (modes, lowest) = (Read("modes"), Math.Pow(2 * Math.PI / 8, 2) / 2);
        int[] first =
        [
            .. Enumerable
                .Range(0, modes["t_ms"].Length)
                .Where(row => modes["t_ms"][row] == 0 && modes["k_per_um"][row] > 0),
        ];
        Assert.That(first.Select(row => modes["n_k"][row] / modes["n_k_err"][row]), Is.All.InRange(-3.5, 3.5));
        var later = first[^1] + 2;
        Assert.That(modes["n_k_err"][later], Is.LessThan(0.12));
        Assert.That(
            modes["n_k"][later],
            Is.EqualTo((Pairs(lowest) + Pairs(2 * lowest)) / 2).Within(3 * modes["n_k_err"][later])
        );
    }
}
