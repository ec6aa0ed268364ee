using System.Numerics;
using Headwater.Numerics;

namespace Headwater.Forward;

/// <summary>
/// The passes of one Runge–Kutta stage and their transposes, each over the cells from <c>from</c> to <c>to</c>.
/// A pass writes only those cells, so that parts of the lattice can go to different threads.
/// </summary>
internal abstract unsafe class Kernels<T>
    where T : unmanaged, INumberBase<T>
{
    public static Kernels<T> For(bool limited, bool tabulated) => Simd.Bits switch
    {
        512 => For<Lanes512<T>>(limited, tabulated),
        256 => For<Lanes256<T>>(limited, tabulated),
        _ => For<Lanes128<T>>(limited, tabulated),
    };

    public static Kernels<T> For<V>(bool limited, bool tabulated)
        where V : unmanaged, ILanes<V, T> =>
        limited ? For<V, WenoFace<V, T>>(tabulated) : For<V, UpwindFace<V, T>>(tabulated);

    /// <summary>The state on each cell's forward face along one of the flow's axes.</summary>
    public abstract void Faces(SchemeArrays<T> s, int axis, T* u, T* faces, nint from, nint to);

    /// <summary>loss = forcing − Δt·div(D∇u).</summary>
    public abstract void Disperse(SchemeArrays<T> s, T* u, T* forcing, T* loss, nint from, nint to);

    /// <summary>next = start + share·(u + Δt·uₜ − start).</summary>
    public abstract void Advance(SchemeArrays<T> s, T* start, T* u, T** faces, T* loss, T share, T* next, nint from, nint to);

    /// <summary>Takes a finished step into the memory states, and gives the loss that they cause in the next one.</summary>
    public abstract void Remember(SchemeArrays<T> s, T* start, T* end, T** memory, T* forcing, nint from, nint to);

    /// <summary>What each face passes back to the six cells around it, given the adjoint of the stage's result.</summary>
    public abstract void FacesBack(SchemeArrays<T> s, int axis, T* u, T* adjoint, T** parts, nint from, nint to);

    /// <summary>The adjoint of a stage's input u: share times the transposed derivative of u + Δt·uₜ.</summary>
    public abstract void AdvanceBack(SchemeArrays<T> s, T* u, T* adjoint, T** parts, T share, T* result, nint from, nint to);

    /// <summary>
    /// Sums the four stage adjoints into that of the step's start, which replaces the last of them, and steps the
    /// memory's adjoint back. <paramref name="carry"/> is what the memory passes to either end of a step.
    /// </summary>
    public abstract void StepBack(SchemeArrays<T> s, T** stages, T** memory, T* carry, bool first, nint from, nint to);

    private static Kernels<T> For<V, TFace>(bool tabulated)
        where V : unmanaged, ILanes<V, T>
        where TFace : struct, IFace<V, T> =>
        tabulated ? new VectorKernels<V, T, TFace, TabulatedLaw<V, T>>() : new VectorKernels<V, T, TFace, PolynomialLaw<V, T>>();
}
