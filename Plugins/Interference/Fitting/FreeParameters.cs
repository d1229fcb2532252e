namespace CField.Interference;

/// <summary>Which of a <see cref="FringeModel"/>'s parameters a fit may change.</summary>
[Flags]
internal enum FreeParameters
{
    /// <summary>The envelope's centre and width.</summary>
    Shape = 1,
    Background = 2,
    WaveNumber = 4,
    All = Shape | Background | WaveNumber,
}
