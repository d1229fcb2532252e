namespace CField;

/// <summary>E = −Ω·L_z, about the middle of the box: the gas as seen from a frame that turns.</summary>
/// <param name="AngularFrequency">Ω in rad/ms. It is positive if the frame turns counter-clockwise.</param>
public sealed record RotationTerm(double AngularFrequency)
    : EquationTerm(Symmetries.Translation | Symmetries.Scale | Symmetries.Galilean);
