namespace CField.Tests;

/// <summary>Frames that lie one below another, where 'frameRows' is not set.</summary>
internal sealed class StackedFrameTests : SourceTest
{
    [TestCase(3, 32, 32, false)]
    [TestCase(4, 24, 40, true)]
    [TestCase(3, 24, 100, false)]
    [TestCase(2, 40, 30, true)]
    public void A_stack_is_warned_of_until_its_frames_are_cut(int frames, int rows, int columns, bool hasEdge)
    {
        var options = ImagesOf(Fringes(frames, rows, columns, hasEdge));
        Assert.That(Load(options).Warnings, Does.Contain($"Set 'frameRows' to {rows} if so"));
        Assert.That(Load(options with { FrameRows = frames * rows }).Warnings, Is.Empty);
        var cut = Load(options with { FrameRows = rows });
        Assert.That(cut.Warnings, Is.Empty);
        Assert.That(cut.Description.SampleCount, Is.EqualTo(frames));
    }

    [Test]
    public void One_picture_is_not(
        [Values(48, 96, 120)] int rows,
        [Values(64, 200)] int columns,
        [Values] bool hasEdge
    ) => Assert.That(Load(ImagesOf(Fringes(1, rows, columns, hasEdge))).Warnings, Is.Empty);

    [Test]
    public void Fields_are_warned_of_where_the_box_is_that_of_one_frame()
    {
        var options = FieldsOf(Fringes(3, 16, 32, hasEdge: false));
        Assert.That(Load(options with { Box = new(32, 16) }).Warnings, Does.Contain("'frameRows' to 16"));
        Assert.That(Load(options with { Box = new(32, 48) }).Warnings, Does.Not.Contain("frameRows"));
    }

    private string Fringes(int frames, int rows, int columns, bool hasEdge)
    {
        var noise = new Random(1);
        var values =
            from frame in Enumerable.Range(0, frames)
            from row in Enumerable.Range(0, rows)
            from column in Enumerable.Range(0, columns)
            let envelope = hasEdge ? Math.Exp(-Math.Pow(4.0 * row / rows - 2, 2)) : 1
            let phase = Math.Tau * row / 12 + 2.5 * frame + 0.02 * column
            select envelope * (1 + 0.6 * Math.Cos(phase)) + 0.02 * noise.NextDouble();
        return WriteNpy("a.npy", $"{frames * rows}, {columns}", values);
    }
}
