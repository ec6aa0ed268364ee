using System.Numerics;
using System.Runtime.CompilerServices;
using Headwater.Numerics;

namespace Headwater.Forward;

/// <summary>A <see cref="StateLaw"/> laid out on the lattice.</summary>
internal unsafe struct LawLanes<T>
    where T : unmanaged
{
    public T** Coefficients;

    /// <summary>For each coefficient, 0 where it is the same at every cell and only one vector of it is stored, else all ones.</summary>
    public nint* Masks;

    public int Degree;
    public T** Shares;
    public double** Tables;
    public int Profiles;

    /// <summary>The anchor, and the range's ends measured from it.</summary>
    public T Anchor;

    /// <inheritdoc cref="Anchor"/>
    public T Low;

    /// <inheritdoc cref="Anchor"/>
    public T High;
}

/// <summary>How a law is evaluated on a vector of cells from <c>at</c>. Beyond its range it goes on as a straight line.</summary>
internal unsafe interface ILawForm<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    /// <summary>The law, but for its offset.</summary>
    static abstract V Value(LawLanes<T>* law, nint at, V u);

    static abstract V Slope(LawLanes<T>* law, nint at, V u);
}

internal readonly unsafe struct PolynomialLaw<V, T> : ILawForm<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Value(LawLanes<T>* law, nint at, V u)
    {
        nint k = law->Degree;
        var z = u - V.All(law->Anchor);
        var q = V.Load(law->Coefficients[k] + (at & law->Masks[k]));
        var within = V.Min(V.Max(z, V.All(law->Low)), V.All(law->High));
        while (--k >= 0)
        {
            q = V.MulAdd(q, within, V.Load(law->Coefficients[k] + (at & law->Masks[k])));
        }

        return z * q;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Slope(LawLanes<T>* law, nint at, V u)
    {
        nint k = law->Degree;
        var z = u - V.All(law->Anchor);
        V q = V.Load(law->Coefficients[k] + (at & law->Masks[k])), change = default;
        var within = V.Min(V.Max(z, V.All(law->Low)), V.All(law->High));
        while (--k >= 0)
        {
            change = V.MulAdd(change, within, q);
            q = V.MulAdd(q, within, V.Load(law->Coefficients[k] + (at & law->Masks[k])));
        }

        return V.IfPositive(V.Abs(z - within), q, V.MulAdd(change, z, q));
    }
}

/// <summary>A polynomial plus tabulated profiles, which are looked up one cell at a time.</summary>
internal readonly unsafe struct TabulatedLaw<V, T> : ILawForm<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged, INumberBase<T>
{
    public static V Value(LawLanes<T>* law, nint at, V u) => PolynomialLaw<V, T>.Value(law, at, u) + LookUp(law, at, u, slope: false);

    public static V Slope(LawLanes<T>* law, nint at, V u) => PolynomialLaw<V, T>.Slope(law, at, u) + LookUp(law, at, u, slope: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static V LookUp(LawLanes<T>* law, nint at, V u, bool slope)
    {
        V sum = default, profile = default;
        var first = double.CreateTruncating(law->Anchor + law->Low);
        var density = StateLaw.TablePieces / double.CreateTruncating(law->High - law->Low);
        for (var r = 0; r < law->Profiles; r++)
        {
            for (var lane = 0; lane < V.Count; lane++)
            {
                var place = (double.CreateTruncating(((T*)&u)[lane]) - first) * density;
                var piece = place > 0 ? place < StateLaw.TablePieces ? (int)place : StateLaw.TablePieces - 1 : 0;
                var (left, rise) = (law->Tables[r][piece], law->Tables[r][piece + 1] - law->Tables[r][piece]);
                ((T*)&profile)[lane] = T.CreateTruncating(slope ? rise * density : left + rise * (place - piece));
            }

            sum = V.MulAdd(V.Load(law->Shares[r] + at), profile, sum);
        }

        return sum;
    }
}
