using Headwater.Model;

namespace Headwater.Forward;

/// <summary>
/// The memory term averaged over a time step is Σⱼ Vⱼ ūⱼ, with ūⱼ the mean state j steps back and Vⱼ the integral of
/// the kernel against a hat of width 2Δt centred on the lag jΔt. Integrating keeps a singular kernel accurate.
/// </summary>
internal static class MemoryWeights
{
    private const int Halvings = 48;
    private static readonly double[] Nodes = [0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263];
    private static readonly double[] Weights = [0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269];

    /// <summary>V₀ to V at <paramref name="count"/> − 1, for the kernel at one point.</summary>
    public static double[] At(Term kernel, Point point, double step, int count)
    {
        var weights = new double[count];
        for (var j = 0; j < count; j++)
        {
            var (whole, moment) = j == 0 ? FirstInterval(kernel, point, step) : Integrate(kernel, point, j * step, step);
            var far = moment / step - j * whole;
            weights[j] += whole - far;
            if (j + 1 < count)
            {
                weights[j + 1] += far;
            }
        }

        return weights;
    }

    /// <summary>The kernel's plain integral over each step, for a scheme that holds the state constant within one.</summary>
    public static double[] OverSteps(Term kernel, Point point, double step, int count)
    {
        var weights = new double[count];
        for (var j = 0; j < count; j++)
        {
            weights[j] = (j == 0 ? FirstInterval(kernel, point, step) : Integrate(kernel, point, j * step, step)).Whole;
        }

        return weights;
    }

    /// <summary>Halves the interval towards 0, and sums the rest as the geometric series that a power law gives.</summary>
    private static (double Whole, double Moment) FirstInterval(Term kernel, Point point, double step)
    {
        double whole = 0, moment = 0, last = 0, ratio = 0;
        for (var level = 0; level < Halvings; level++)
        {
            step /= 2;
            var piece = Integrate(kernel, point, step, step);
            (whole, moment) = (whole + piece.Whole, moment + piece.Moment);
            (ratio, last) = (last == 0 ? 0 : piece.Whole / last, piece.Whole);
        }

        return Math.Abs(last) <= 1e-12 * Math.Abs(whole) ? (whole, moment)
            : ratio < 0.999 ? (whole + last * ratio / (1 - ratio), moment)
            : throw kernel.Invalid(point, step, "It grows too fast as t nears 0 to have an integral. A power t^(-p) needs p < 1");
    }

    private static (double Whole, double Moment) Integrate(Term kernel, Point point, double from, double length)
    {
        double whole = 0, moment = 0;
        for (var k = 0; k < Nodes.Length; k++)
        {
            var lag = from + length * Nodes[k];
            var part = length * Weights[k] * kernel.At(point, lag);
            (whole, moment) = double.IsFinite(part) ? (whole + part, moment + part * lag) : throw kernel.Undefined(point, lag);
        }

        return (whole, moment);
    }
}
