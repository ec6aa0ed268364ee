namespace Headwater.Model;

/// <summary>One sensor in reference units, with its samples from time 0 to the end, ascending.</summary>
internal sealed record Series(string Name, Point Position, double[] Times, double[] Values, double? Noise = null);
