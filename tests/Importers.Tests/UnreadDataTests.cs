namespace CField.Tests;

/// <summary>
/// Neither another array nor a format's filler passes for the data. Data/make_unread.py wrote the files.
/// </summary>
internal sealed class UnreadDataTests : SourceTest
{
    private static IEnumerable<string> Unreadable => Named("psi-*");

    private static IEnumerable<string> WithGaps => Named("gap-*");

    [TestCaseSource(nameof(Unreadable))]
    public void A_psi_that_cannot_be_read_is_refused_by_name(string name)
    {
        var options = FieldsOf(Fixture("unread/" + name));
        Assert.That(Refusal(options), Does.Contain("'psi' ").And.Contain("'dataset'"));
        Assert.That(Load(options with { Dataset = "initial" }).Samples[0].Grid.Values, Is.EqualTo(ComplexRamp(0)));
    }

    [Test]
    public void A_series_with_a_member_that_cannot_be_read_is_refused() =>
        Assert.That(
            Refusal(FieldsOf(Fixture("unread/series.h5")) with { Dataset = "step*" }),
            Does.Contain("'step2' is a link")
        );

    [Test]
    public void A_guess_among_arrays_names_the_one_that_could_not_be_read()
    {
        var options = FieldsOf(Fixture("unread/rival.h5"));
        Assert.That(Load(options).Warnings, Does.Contain("'initial' is taken").And.Contain("'final' is a link"));
        Assert.That(Load(options with { Dataset = "initial" }).Warnings, Does.Not.Contain("final"));
    }

    [TestCaseSource(nameof(WithGaps))]
    public void A_filler_is_refused_unless_the_region_leaves_it_out(string name)
    {
        var options = ImagesOf(Fixture("unread/" + name));
        Assert.That(Refusal(options), Does.Contain("row 0, column 0").And.Contain("missing"));
        Assert.That(Load(options with { Region = [0, 1, 6, 3] }).Samples[0].Image.Values, Is.EqualTo(Ramp(0)[6..]));
    }

    [Test]
    public void A_frame_of_zeros_is_warned_of()
    {
        var stack = WriteNpy("a.npy", "2, 4, 6", [.. Ramp(0), .. new double[24]]);
        Assert.That(Load(ImagesOf(stack)).Warnings, Does.Contain("zero everywhere").And.Contain("a.npy[1]"));
    }

    private static IEnumerable<string> Named(string pattern) =>
        Directory.GetFiles(Fixture("unread"), pattern).Select(Path.GetFileName).Order();
}
