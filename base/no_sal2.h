/* The commonest source annotations, defined as nothing. (partial) */
#ifndef _NO_SAL_2_H_
#define _NO_SAL_2_H_

#define _In_
#define _In_opt_
#define _Out_
#define _Out_opt_
#define _Inout_
#define _Inout_opt_
#define _Outptr_
#define _Outptr_opt_
#define _COM_Outptr_
#define _COM_Outptr_opt_
#define _In_z_
#define _In_opt_z_
#define _Outptr_result_maybenull_
#define _COM_Outptr_result_maybenull_
#define _Outptr_result_z_
#define _Ret_maybenull_
#define _Check_return_
#define _Reserved_
#define _Null_terminated_

#define _In_reads_(a)
#define _In_reads_opt_(a)
#define _In_reads_bytes_(a)
#define _In_reads_bytes_opt_(a)
#define _Out_writes_(a)
#define _Out_writes_opt_(a)
#define _Out_writes_bytes_(a)
#define _Out_writes_bytes_opt_(a)
#define _Inout_updates_(a)
#define _Inout_updates_opt_(a)
#define _Inout_updates_bytes_(a)
#define _Inout_updates_bytes_opt_(a)
#define _Field_size_(a)
#define _Field_size_opt_(a)
#define _Field_size_bytes_(a)
#define _Field_size_bytes_opt_(a)
#define _Out_writes_z_(a)
#define _Outptr_result_buffer_(a)
#define _Outptr_result_bytebuffer_(a)
#define _Success_(a)
#define _Return_type_success_(a)
#define _Out_writes_to_(a, b)
#define _Out_writes_bytes_to_(a, b)
#define _In_range_(a, b)
#define _Field_range_(a, b)
#define _When_(a, b)

#endif
