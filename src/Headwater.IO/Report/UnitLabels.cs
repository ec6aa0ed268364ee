using Headwater.IO.Report.Charts;

namespace Headwater.IO.Report;

/// <summary>The user's names for units, such as "m", "s" and "mg/L". They are shown, never converted.</summary>
internal sealed record UnitLabels(string? Length = null, string? Time = null, string? Value = null)
{
    public string ValueLabel => Numbers.Label("u", Value);

    public string TimeLabel => Numbers.Label("Time", Time);

    public string AxisLabel(int axis) => Numbers.Label(Axis.Names[axis..(axis + 1)], Length);

    public string Quantity(double value) => Numbers.WithUnit(Numbers.Significant(value), Value);

    /// <summary>"x = 1.5 m", to a tenth of the grid's spacing.</summary>
    public string Coordinate(Domain domain, int axis, double value) =>
        $"{Axis.Names[axis]}{Numbers.Tie}={Numbers.Tie}{Numbers.WithUnit(Numbers.Rounded(value, domain.Axes[axis].Spacing / 10), Length)}";

    /// <summary>"x = 1.5 to 2 m".</summary>
    public string Stretch(Domain domain, int axis, double from, double to) => from == to
        ? Coordinate(domain, axis, from)
        : $"{(this with { Length = null }).Coordinate(domain, axis, from)} to {Numbers.WithUnit(Numbers.Rounded(to, domain.Axes[axis].Spacing / 10), Length)}";

    public string Position(Domain domain, Point position, string separator = ", ") =>
        string.Join(separator, Enumerable.Range(0, domain.Dimension).Select(axis => Coordinate(domain, axis, position[axis])));
}
