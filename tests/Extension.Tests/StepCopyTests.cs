namespace CField.Tests.Extension;

/// <summary>Steps that repeat another, and parameters that follow from others.</summary>
internal sealed class StepCopyTests : ExperimentFixture
{
    private const string Gas =
        """ "gas": { "use": "ground-state", "density": "10 /um^2", "box": "8 um", "spacing": "0.5 um" } """;

    [Test]
    public void A_copy_follows_its_original_even_through_a_flag()
    {
        var result = Run(Gas + """, "denser": { "like": "gas", "density": "20 /um^2" } """, "gas.g=0.3");
        Assert.That(result.Value("denser.mu").Value, Is.EqualTo(0.3 * 20 * Nanokelvin).Within(1e-6).Percent);
    }

    [TestCase(""" "a": { "like": "gsa" } """, "no such step. Did you mean 'gas'")]
    [TestCase(""" "a": { "like": "b" }, "b": { "like": "a" } """, "cycle")]
    [TestCase(
        """ "e": { "use": "systematic-error", "of": "gas", "vary": { "other": { "g": 1 } } } """,
        "varies 'other'"
    )]
    public void A_mistake_is_named(string steps, string words) =>
        Assert.That(Refusal($"{Gas}, {steps}"), Does.Contain(words));

    [Test]
    public void One_line_repeats_a_study_in_another_box_and_keeps_the_copy_out_of_the_remarks()
    {
        var result = Run(
            Gas
                + """
                , "count": { "use": "totals", "of": "gas" },
                "errors": { "use": "systematic-error", "of": "count", "vary": { "gas": { "box": "12 um" } } }
                """
        );
        Assert.That(result.Value("N_sys").Value, Is.EqualTo(10 * (144 - 64)).Within(1e-3));
        Assert.That(result.Remarks.Select(remark => remark.Place), Has.None.Contains("varied"));
    }

    [Test]
    public void The_copies_in_predict_keep_their_names_and_go_with_the_step_that_needs_them()
    {
        const string Small =
            """ "include": "predict", "parameters": { "box": "5 um", "temperature": "100 nK", "samples": 4 } """;
        Here.Write(
            "study.json",
            $$"""{ {{Small}}, "steps": { "more": { "use": "totals", "of": "coarse" }, "gas": { "g": 0.2 } } }"""
        );
        var summary = Here.Run("study.json", _ => { }).Summary;
        Assert.That(
            summary.Find("coarse.mu")!.Cells[0].Value,
            Is.EqualTo(summary.Find("mu")!.Cells[0].Value).Within(10).Percent
        );
        Assert.That(summary.Find("coarse-superfluid.f_s"), Is.Not.Null);

        Here.Write("study.json", $$"""{ {{Small}}, "steps": { "spacing-error": null, "report": null } }""");
        Assert.That(Here.Run("study.json", _ => { }).Summary.Find("coarse.mu"), Is.Null);
    }

    [Test]
    public void A_derived_parameter_follows_a_sweep_and_counts_in_micrometres()
    {
        Here.Write(
            "study.json",
            """
            { "parameters": { "count": { "formula": "250*side^2" }, "side": { "formula": "2*size" } },
              "sweep": { "size": ["2 um", "3000 nm"] },
              "steps": { "gas": { "use": "ground-state", "atoms": "$count", "box": "$side", "g": 0.01 } } }
            """
        );
        var summary = Here.Run("study.json", _ => { }).Summary;
        Assert.That(summary.Find("N")!.Values(), Is.EqualTo(new double[] { 4000, 9000 }));
        Assert.That(summary.Find("box")!.Values(), Is.EqualTo(new double[] { 4, 6 }));
    }

    [TestCase("count + 1", "its own formula")]
    [TestCase("2*sise", "sise")]
    [TestCase("1/0", "no finite value")]
    public void A_derived_parameter_that_has_no_value_is_refused(string formula, string words)
    {
        Here.Write(
            "study.json",
            $$"""{ "parameters": { "count": { "formula": "{{formula}}" } }, "steps": { "gas": { "use": "ground-state", "atoms": "$count" } } }"""
        );
        Assert.That(
            Assert.Throws<InputException>(() => Here.Run("study.json", _ => { })).Message,
            Does.Contain(words).And.Contain("study.json:1:")
        );
    }
}
