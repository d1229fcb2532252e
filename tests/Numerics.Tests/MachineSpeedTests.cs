namespace CField.Tests.Transforms;

internal sealed class MachineSpeedTests
{
    [Test]
    public void The_estimate_grows_a_little_faster_than_the_number_of_modes()
    {
        var seconds = MachineSpeed.SecondsPerCubicTerm(Box.Square(100), 3.5);
        Assert.That(seconds, Is.Positive);
        Assert.That(MachineSpeed.SecondsPerCubicTerm(Box.Square(200), 3.5) / seconds, Is.InRange(3.8, 7));
        Assert.That(MachineSpeed.SecondsPerCubicTerm(Box.Square(50), 7), Is.EqualTo(seconds).Within(1e-9).Percent);
    }
}
