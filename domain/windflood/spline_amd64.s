//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func evaluateAVX2(results, offsets, xs []float64, stretch float64, first uint64, cubics *[pieces][4]float64) int
//
// The operations are those of evaluateWithin, in the same order, and none is fused.
TEXT ·evaluateAVX2(SB), NOSPLIT, $32-104
	MOVQ results_base+0(FP), DI
	MOVQ offsets_base+24(FP), DX
	MOVQ xs_base+48(FP), SI
	MOVQ xs_len+56(FP), CX
	MOVQ cubics+88(FP), BX
	VBROADCASTSD stretch+72(FP), Y8
	MOVQ first+80(FP), AX
	VMOVQ AX, X9
	VPBROADCASTQ X9, Y9
	MOVQ $(const_pieces-1), AX
	VMOVQ AX, X10
	VPBROADCASTQ X10, Y10
	ANDQ $-4, CX
	XORQ AX, AX

next:
	CMPQ AX, CX
	JGE  done
	VMULPD (SI)(AX*8), Y8, Y0            // x
	VPSRLQ $(52-const_pieceBits), Y0, Y1
	VPSUBQ Y9, Y1, Y1                    // its piece
	VPSUBQ Y1, Y10, Y2                   // one of Y1 and Y2 is negative if there is no such piece
	VPOR Y1, Y2, Y2
	VMOVMSKPD Y2, R8
	TESTL R8, R8
	JNZ  done

	// Load the four cubics, and transpose them into a vector of each coefficient.
	VPSLLQ $5, Y1, Y1
	VMOVDQU Y1, (SP)
	MOVQ 0(SP), R8
	MOVQ 8(SP), R9
	MOVQ 16(SP), R10
	MOVQ 24(SP), R11
	VMOVUPD (BX)(R8*1), X2
	VMOVUPD (BX)(R9*1), X3
	VMOVUPD 16(BX)(R8*1), X4
	VMOVUPD 16(BX)(R9*1), X5
	VINSERTF128 $1, (BX)(R10*1), Y2, Y2
	VINSERTF128 $1, (BX)(R11*1), Y3, Y3
	VINSERTF128 $1, 16(BX)(R10*1), Y4, Y4
	VINSERTF128 $1, 16(BX)(R11*1), Y5, Y5
	VUNPCKHPD Y5, Y4, Y1                 // c[3]
	VUNPCKLPD Y5, Y4, Y4                 // c[2]
	VUNPCKHPD Y3, Y2, Y5                 // c[1]
	VUNPCKLPD Y3, Y2, Y2                 // c[0]

	VMULPD Y0, Y1, Y1
	VADDPD Y4, Y1, Y1
	VMULPD Y0, Y1, Y1
	VADDPD Y5, Y1, Y1
	VMULPD Y0, Y1, Y1
	VADDPD Y2, Y1, Y1
	VADDPD (DX)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ $4, AX
	JMP  next

done:
	VZEROUPPER
	MOVQ AX, ret+96(FP)
	RET
